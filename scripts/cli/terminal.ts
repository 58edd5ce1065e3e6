import cliProgress from "cli-progress";
import { addToJobSummary } from "../../harness/git/actions.ts";
import { type Block, printable, toMarkdown, toTerminal, withoutCommands } from "../../harness/text/blocks.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";

const LOG_EVERY_MS = 10_000;

let bar: cliProgress.SingleBar | undefined;

function stopProgress(): void {
  bar?.stop();
  bar = undefined;
}

/** Progress and remarks go to stderr, which leaves stdout to the result. */
export function say(message: string): void {
  stopProgress();
  process.stderr.write(`${withoutCommands(printable(message))}\n`);
}

export function warn(message: string): void {
  say(`warning: ${message}`);
}

export function warnOfSome(messages: readonly string[], rest: string, most = 5): void {
  for (const message of messages.slice(0, most)) warn(message);
  if (messages.length > most) warn(`and ${messages.length - most} more. ${rest}`);
}

/** A bar with the time left in a terminal, and a line now and then in a log. */
export function progress(label: string): (done: number, total: number) => void {
  const startedAt = Date.now();
  let loggedAt = startedAt;
  return (done, total) => {
    const seconds = done ? Math.ceil((((Date.now() - startedAt) / done) * (total - done)) / 1000) : null;
    const left = seconds === null ? "" : `, ${seconds < 90 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left`;
    if (done >= total) stopProgress();
    else if (process.stderr.isTTY) {
      if (!bar) {
        bar = new cliProgress.SingleBar(
          { format: "{label} {bar} {value}/{total}{left}", barsize: 24, clearOnComplete: true, linewrap: true },
          cliProgress.Presets.shades_classic,
        );
        bar.start(total, done, { label: printable(label), left });
      }
      bar.update(done, { left });
    } else if (Date.now() - loggedAt >= LOG_EVERY_MS) {
      loggedAt = Date.now();
      say(`${label}: ${done}/${total}${left}`);
    }
  };
}

export function print(blocks: readonly Block[]): void {
  stopProgress();
  process.stdout.write(`${toTerminal(blocks)}\n\n`);
}

export function printJson(data: unknown): void {
  stopProgress();
  process.stdout.write(`${JSON.stringify(data)}\n`);
}

/** A result as JSON or as a report. */
export function show(json: boolean | undefined, data: unknown, blocks: readonly Block[]): void {
  if (json) printJson(data);
  else print(blocks);
}

/** As `show`, with a `brief` report unless the whole is asked for. On GitHub Actions the job's summary gets the whole. */
export function showAndSummarize(
  workspace: Workspace,
  { json, verbose }: { json?: boolean; verbose?: boolean },
  data: unknown,
  blocks: readonly Block[],
  brief = blocks,
): void {
  show(json, data, verbose ? blocks : brief);
  addToJobSummary(workspace, toMarkdown(blocks));
}
