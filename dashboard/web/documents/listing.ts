import type { DocumentScore } from "../../../evaluators/summary/document-score.ts";
import { own } from "../../../pipeline/base/own.ts";
import type { Params } from "../base/route.ts";

/** The fields in which a document has a cell that is not right. */
export function faultyFields({ counts }: DocumentScore): string[] {
  return Object.keys(counts).filter((name) => isFaulty(counts[name]));
}

function isFaulty(counts: readonly number[] | undefined): boolean {
  return counts?.some((count, outcome) => outcome > 0 && count > 0) ?? false;
}

/** The documents that an address asks for, the worst first. */
export function listed(scores: readonly DocumentScore[], main: string, { find = "", field, status }: Params) {
  const wanted = find.toLowerCase();
  return scores
    .filter((one) => (!status || one.status === status) && (!wanted || one.file.toLowerCase().includes(wanted)))
    .filter((one) => !field || isFaulty(own(one.counts, field)))
    .sort((a, b) => (a.scores[main] ?? 2) - (b.scores[main] ?? 2));
}
