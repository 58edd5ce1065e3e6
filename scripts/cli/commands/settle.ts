import { userInfo } from "node:os";
import { resolve } from "node:path";
import { findDataset } from "../../../harness/datasets/dataset.ts";
import { readText } from "../../../harness/files/files.ts";
import { parseJsonLines } from "../../../harness/files/json-files.ts";
import type { Block } from "../../../harness/text/blocks.ts";
import { literal } from "../../../harness/text/blocks.ts";
import type { Settings } from "../../../harness/workspace/settings.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { publicationLines, unpublished } from "../../../optimizer/github/publication.ts";
import { givenAnswerSchema, recordAnswers } from "../../../optimizer/settle/answer.ts";
import { progressOf, QUESTIONS_AT_ONCE } from "../../../optimizer/settle/progress.ts";
import { settle as advance, type SettleState } from "../../../optimizer/settle/settle.ts";
import type { Settlement } from "../../../optimizer/settle/settlement.ts";
import { questionText } from "../../../optimizer/settle/wording.ts";
import { SetupError } from "../../../pipeline/base/errors.ts";
import { askInTerminal } from "../ask-in-terminal.ts";
import type { EngineFlags } from "../options.ts";
import { say, show, warn } from "../terminal.ts";

interface Flags
  extends EngineFlags,
    Partial<Pick<Settings["improve"], "maxCalls" | "maxCost" | "maxMinutes" | "seed">> {
  from?: string[];
  answers?: string;
  by?: string;
  pr?: boolean;
}

function report({ settlement, standing, reason, questions, change }: SettleState): Block[] {
  const { dataset, publication } = settlement;
  const rows = questions
    .slice(0, QUESTIONS_AT_ONCE)
    .map((one) => [
      one.id,
      ...[one.file, questionText(one), ...one.options.map(({ value }) => JSON.stringify(value))].map(literal),
    ]);
  const how = `Answer in a terminal with "pawl settle ${dataset}", in the dashboard, or with --answers FILE --by NAME.`;
  return [
    { heading: [literal(dataset), `: ${standing.verdict}`] },
    ...(change?.body ?? [{ paragraph: literal(reason) }]),
    ...(rows.length
      ? [{ header: ["id", "file", "question", "one value", "the other"], rows, left: 5 }, { paragraph: literal(how) }]
      : []),
    ...(publication ? [{ list: publicationLines(publication) }] : []),
  ];
}

function dataOf({ settlement, standing, reason, questions, answers }: SettleState) {
  const open = questions.slice(0, QUESTIONS_AT_ONCE).map(({ id, file, field, row, options }) => ({
    id,
    file,
    field,
    ...(row.length > 0 && { row }),
    options: options.map(({ value }) => value),
  }));
  const { dataset, publication, usage } = settlement;
  return {
    dataset,
    verdict: standing.verdict,
    reason,
    answers: answers.size,
    questions: open,
    ...(publication ?? unpublished(null)),
    usage,
  };
}

export async function settle(name: string, flags: Flags): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  const definition = findDataset(workspace, name);
  const { maxCalls, maxCost, maxMinutes, seed } = { ...workspace.settings.improve, ...flags };
  const settings = { ...workspace.settings.improve, maxCalls, maxCost, maxMinutes, seed };
  const go = (settlement?: Settlement) =>
    advance(workspace, definition, {
      ...flags,
      settings,
      settlement,
      destination: flags.pr ? "pull-request" : "files",
      warn,
    });

  if (flags.answers && !flags.by?.trim()) throw new SetupError("Say who gave these answers, with --by NAME.");
  const given = flags.answers
    ? parseJsonLines(readText(resolve(flags.answers)), givenAnswerSchema, flags.answers).map(({ data }) => data)
    : [];
  let state = await go(await recordAnswers(workspace, definition, given, flags.by ?? ""));
  const asks = !flags.json && !flags.answers && process.stdin.isTTY && process.stdout.isTTY;
  for (let [question] = state.questions; asks && question; [question] = state.questions) {
    const answer = await askInTerminal(workspace, definition, state, question);
    if (!answer) return say(`Stopped. To go on: pawl settle ${name}`);
    const settlement =
      (await recordAnswers(workspace, definition, [answer], flags.by ?? userInfo().username)) ?? state.settlement;
    const progress = progressOf(workspace, settlement);
    state = progress.questions.length ? { ...state, ...progress } : await go(progress.settlement);
  }
  show(flags.json, dataOf(state), report(state));
}
