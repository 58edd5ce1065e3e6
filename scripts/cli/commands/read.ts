import { resolve } from "node:path";
import { readerFor } from "../../../harness/runner/runner.ts";
import { printable } from "../../../harness/text/blocks.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { noCache } from "../../../pipeline/base/cache.ts";
import { DocumentError } from "../../../pipeline/base/errors.ts";
import { fileInput, load } from "../../../pipeline/read/input.ts";
import { wholeText } from "../../../pipeline/read/page/page-text.ts";
import { say } from "../terminal.ts";

export async function read(file: string): Promise<number> {
  try {
    const { pages } = await readerFor(
      openWorkspace(process.cwd()),
      noCache,
    )(await load(fileInput(file, resolve(file))));
    process.stdout.write(`${printable(wholeText(pages))}\n`);
    return 0;
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    say(`error: ${error.message}`);
    return error.kind === "missing" ? 2 : 1;
  }
}
