import { isUtf8 } from "node:buffer";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, extname, join, resolve } from "node:path";
import { BudgetError } from "../../base/errors.ts";
import { megabytes } from "../../read/bytes/limits.ts";
import type { EngineInput } from "./interface.ts";
import type { OwnPipeline } from "./pipeline.ts";
import type { Place } from "./processes.ts";
import { endingText, filledIn, startProcess, usesPlaceholder } from "./processes.ts";
import { jsonAtEnd, MAX_REPLY_BYTES, PipelineFault, quotedEnd } from "./reply.ts";

/** Writes the files that the command asks for into a scratch folder, and gives each placeholder's path. */
async function placeholdersIn(folder: string, command: readonly string[], input: EngineInput, path?: string | null) {
  const write = async (name: string, content: string | Uint8Array) => {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), content);
    return join(folder, name);
  };
  // An upload's name can be anything at all.
  const copyName = `document${/^\.\w{1,8}$/.exec(extname(input.file))?.[0] ?? ""}`;
  const prompts = await Promise.all(
    Object.entries(input.prompts).map(([name, text]) => write(`prompts/${name}`, text)),
  );
  return {
    document: path ? resolve(path) : await write(copyName, input.bytes),
    text: usesPlaceholder(command, "text") ? await write("text.txt", input.text) : "",
    prompt: prompts[0] ?? "",
    prompts: join(folder, "prompts"),
  };
}

async function valuesPrintedBy(words: readonly string[], place: Place, signal: AbortSignal): Promise<unknown> {
  signal.throwIfAborted();
  const { child, ended, stderr, stop } = startProcess(words, place);
  const abort = () => stop();
  signal.addEventListener("abort", abort);
  const chunks: Buffer[] = [];
  let size = 0;
  child.stdout?.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) stop();
    else chunks.push(chunk);
  });
  const ending = await ended.finally(() => signal.removeEventListener("abort", abort));
  const fault = (cause: string, remedy: string) => {
    const said = quotedEnd(stderr(), place.env);
    return new PipelineFault(`${cause}. ${remedy}${said && ` Its stderr ended with:\n${said}`}`);
  };
  if (signal.reason instanceof BudgetError) throw signal.reason;
  if (signal.aborted)
    throw fault("it did not end in time, and was stopped", "Raise engine.timeoutSeconds if it needs longer.");
  if (size > MAX_REPLY_BYTES)
    throw fault(
      `it printed more than ${megabytes(MAX_REPLY_BYTES)}`,
      "Print only the values, and send logs to stderr.",
    );
  if (ending !== 0) throw fault(`it ${endingText(ending)}`, "Run the command on this document by hand.");
  const bytes = Buffer.concat(chunks);
  const values = jsonAtEnd(bytes.toString("utf8"));
  if (values === undefined)
    throw fault(
      bytes.toString().trim() ? "its output does not end with JSON" : "it printed nothing",
      "Print one JSON object last, as json.dumps writes it.",
    );
  if (!isUtf8(bytes) && JSON.stringify(values).includes("\ufffd"))
    throw fault("its values are not in UTF-8", "Print UTF-8, or escape what is not ASCII.");
  return values;
}

/** Runs a command once for each document. */
export function commandRunner(command: readonly string[], place: Place): OwnPipeline["run"] {
  return async (input, { path, signal }) => {
    const folder = await mkdtemp(join(tmpdir(), "pawl-"));
    try {
      return await valuesPrintedBy(
        filledIn(command, await placeholdersIn(folder, command, input, path)),
        place,
        signal,
      );
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  };
}
