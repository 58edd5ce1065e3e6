import type { Workspace } from "../../harness/workspace/workspace.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import type { DocumentResult } from "./decide.ts";
import { decide } from "./decide.ts";
import type { Question } from "./questions.ts";
import type { Answer, Drawn, Settlement } from "./settlement.ts";
import { latestAnswers, listDrawn } from "./settlement.ts";
export const QUESTIONS_AT_ONCE = 10;

/** A question as a person gets it, with nothing that says whose each option is. */
export type OpenQuestion = Pick<Question, "id" | "field" | "row" | "isRow" | "options"> & { file: string };

function resultOf({ questions, failed }: Drawn, answers: ReadonlyMap<string, Answer>): DocumentResult {
  if (failed) return { net: -1, answers: 0, fields: {} };
  const gainIn = ({ id, candidate }: Question) => {
    const choice = answers.get(id)?.choice ?? null;
    return choice === null ? 0 : choice === candidate ? 1 : -1;
  };
  const drawn = questions.filter(({ isDrawn }) => isDrawn);
  const cellsIn = (some: Question[]) => some.reduce((sum, question) => sum + gainIn(question) * question.cells, 0);
  return {
    net: drawn.reduce((sum, question) => sum + gainIn(question), 0) / drawn.length,
    answers: questions.length,
    fields: Object.fromEntries(
      [...groupBy(questions, ({ field }) => field)].map(([field, some]) => [field, cellsIn(some)]),
    ),
  };
}

/**
 * Where a settlement stands. Documents count in the order in which they were drawn, up to the first that lacks an answer,
 * so that nobody can choose which do. Until a verdict has been acted on, it follows the answers.
 */
export function progressOf(workspace: Workspace, settlement: Settlement) {
  const drawn = listDrawn(workspace, settlement).filter(({ setup }) => setup === settlement.setup);
  const answers = latestAnswers(workspace, settlement);
  const differing = drawn.filter(({ questions, failed }) => questions.length || failed);
  const isOpen = ({ id }: Question) => !answers.has(id);
  const gap = differing.findIndex(({ questions }) => questions.some(isOpen));
  const results = differing.slice(0, gap < 0 ? undefined : gap).map((document) => resultOf(document, answers));
  const standing = (settlement.publication && settlement.decided) || decide(results, settlement.rules);
  const questions = (standing.verdict === "unproven" ? differing : []).flatMap(({ file, questions }) =>
    questions
      .filter(isOpen)
      .map(({ id, field, row, isRow, options }): OpenQuestion => ({ id, file, field, row, isRow, options })),
  );
  return { settlement, standing, drawn, answers, questions };
}
export type Progress = ReturnType<typeof progressOf>;
