import { join, resolve } from "node:path";
import { writeReport } from "../../../dashboard/report/write.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { closeReaders } from "../../../pipeline/read/read.ts";
import { print, progress, say, warn } from "../terminal.ts";

export async function report({ out, values }: { out: string; values?: boolean }): Promise<void> {
  const folder = resolve(out);
  const options = { values, onProgress: progress("report") };
  const { datasets, problems } = await writeReport(openWorkspace(process.cwd()), folder, options).finally(closeReaders);
  for (const problem of problems) warn(problem);
  if (!datasets.length) say("There are no runs yet, so the report is empty. Make one with: pawl eval");
  if (values) say("The report holds documents' values. Share it only with those who may read the documents.");
  print([{ code: join(folder, "index.html") }]);
}
