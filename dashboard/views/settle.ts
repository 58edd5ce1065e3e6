import type { Workspace } from "../../harness/workspace/workspace.ts";
import { listImprovements } from "../../optimizer/gate/improvement.ts";
import type { Standing } from "../../optimizer/settle/decide.ts";
import { lastOffer, refusalOf, settlementId } from "../../optimizer/settle/offer.ts";
import type { OpenQuestion, Progress } from "../../optimizer/settle/progress.ts";
import { progressOf, QUESTIONS_AT_ONCE } from "../../optimizer/settle/progress.ts";
import { copyOf, listDrawn, listSettlements } from "../../optimizer/settle/settlement.ts";
import { load } from "../../pipeline/read/input.ts";
import type { Original } from "./pages.ts";
/** What the page knows. It has no running count of wins, which would give away whose each value is. */
export interface SettleView {
  verdict: Standing["verdict"];
  reason: string;
  answers: number;
  /** About how many answers it takes, as the search judged. */
  expected: number | null;
  questions: OpenQuestion[];
  /** Whether anything has been drawn for this candidate. */
  isStarted: boolean;
  /** A proven change that `pawl settle` has yet to write or to propose. */
  isWaiting: boolean;
}

export function progressView(
  workspace: Workspace,
  { settlement, standing, answers, questions }: Progress,
  reason = standing.reason,
): SettleView {
  const expected = listImprovements(workspace).find(({ id }) => id === settlement.improvement)?.offer?.answers ?? null;
  const { verdict } = standing;
  const isWaiting = verdict === "improved" && !settlement.publication;
  return {
    verdict,
    reason,
    answers: answers.size,
    expected,
    questions: questions.slice(0, QUESTIONS_AT_ONCE),
    isStarted: true,
    isWaiting,
  };
}

/** The settlement in hand, or else a candidate that waits for one. Null if the dataset has neither. */
export function settleView(workspace: Workspace, dataset: string): SettleView | null {
  const [latest, offered] = [listSettlements(workspace, dataset).at(-1), lastOffer(workspace, dataset)];
  const isOutdated =
    offered && (latest?.publication || latest?.baseline !== offered.baseline) && settlementId(offered) !== latest?.id;
  const isRefused = latest && !latest.publication && refusalOf(workspace, latest.improvement);
  if (latest && !isOutdated && !isRefused) return progressView(workspace, progressOf(workspace, latest));
  if (!offered) return null;
  const { reason, offer } = offered;
  return {
    verdict: "unproven",
    reason,
    answers: 0,
    expected: offer?.answers ?? null,
    questions: [],
    isStarted: false,
    isWaiting: false,
  };
}

export async function originalAskedAbout(workspace: Workspace, dataset: string, question: string): Promise<Original> {
  for (const settlement of listSettlements(workspace, dataset).reverse()) {
    const drawn = listDrawn(workspace, settlement).find(({ questions }) => questions.some(({ id }) => id === question));
    if (drawn) return load(copyOf(workspace, settlement, drawn));
  }
  return { missing: "There is no such question." };
}
