import { scopeOf } from "../../../harness/questions/scope.ts";
import { withRunner } from "../../../harness/runner/runner.ts";
import { literal } from "../../../harness/text/blocks.ts";
import { citationText } from "../../../harness/text/figures.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { ask as askDocuments } from "../../../service/ask/ask.ts";
import type { EngineFlags } from "../options.ts";
import { progress, show, warn } from "../terminal.ts";

export async function ask(
  question: string,
  flags: EngineFlags & { in: string; thread?: string; kind?: string },
): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  const scope = await scopeOf(workspace, [flags.in]);
  const reply = await withRunner(workspace, { ...flags, warn, extracts: false }, (runner) =>
    askDocuments(runner, question, scope, { ...flags, onProgress: progress("reading") }),
  );
  const { answer, reason, review, by, citations } = reply;
  show(flags.json, reply, [
    ...(reply.question === question.trim() ? [] : [{ paragraph: ["Taken as: ", literal(reply.question)] }]),
    {
      paragraph:
        answer === null
          ? ["Escalated. ", literal(reason ?? ""), ` It waits for a person as ${review}.`]
          : literal(answer),
    },
    {
      list: [
        ...(by ? [["Answered in review by ", literal(by)]] : []),
        ...citations.map(citationText),
        `Engine ${reply.engine}.`,
      ],
    },
  ]);
}
