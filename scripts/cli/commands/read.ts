import { resolve } from "node:path";
import { isBucketUrl } from "../../../harness/buckets/address.ts";
import { findInputs } from "../../../harness/buckets/find-inputs.ts";
import { readerFor } from "../../../harness/runner/runner.ts";
import { printable } from "../../../harness/text/blocks.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { noCache } from "../../../pipeline/base/cache.ts";
import { DocumentError, SetupError } from "../../../pipeline/base/errors.ts";
import { fileInput, load } from "../../../pipeline/read/input.ts";
import { wholeText } from "../../../pipeline/read/page/page-text.ts";
import { say } from "../terminal.ts";

export async function read(file: string): Promise<number> {
  try {
    const workspace = openWorkspace(process.cwd());
    const [input, other] = isBucketUrl(file) ? await findInputs(workspace, [file]) : [fileInput(file, resolve(file))];
    if (!input || other) throw new SetupError(`${file}: it holds several documents. Name one of them.`);
    const { pages } = await readerFor(workspace, noCache)(await load(input));
    process.stdout.write(`${printable(wholeText(pages))}\n`);
    return 0;
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    say(`error: ${error.message}`);
    return error.kind === "missing" ? 2 : 1;
  }
}
