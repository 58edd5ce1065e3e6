import { join } from "node:path";
import { MANIFEST, writeReport } from "../../../dashboard/report/write.ts";
import { isBucketUrl } from "../../../harness/buckets/address.ts";
import { namesInOutput, outputFolder, placeOfOutput, sendOutput } from "../../../harness/buckets/output.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { SetupError } from "../../../pipeline/base/errors.ts";
import { closeReaders } from "../../../pipeline/read/read.ts";
import { print, progress, say, warn } from "../terminal.ts";

export async function report({ out, values }: { out: string; values?: boolean }): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  const folder = outputFolder(workspace, out);
  const there = await namesInOutput(workspace, out);
  if (there.includes("index.html") && !there.includes(MANIFEST))
    throw new SetupError(
      `${out}: Pawl did not write its index.html, and will not replace it. Give --out a prefix of its own.`,
    );
  const options = { values, onProgress: progress("report") };
  const { datasets, problems } = await writeReport(workspace, folder, options).finally(closeReaders);
  await sendOutput(workspace, folder, "index.html");
  for (const problem of problems) warn(problem);
  if (!datasets.length) say("There are no runs yet, so the report is empty. Make one with: pawl eval");
  if (values) say("The report holds documents' values. Share it only with those who may read the documents.");
  print([{ code: isBucketUrl(out) ? `${placeOfOutput(folder)}index.html` : join(folder, "index.html") }]);
}
