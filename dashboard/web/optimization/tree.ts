import type { Attempt } from "../../../optimizer/search/attempt.ts";

export interface Branch {
  attempt: Attempt;
  /** Its place among the attempts at its prompt. The baseline's is 0. */
  number: number;
  depth: number;
  /** It hangs under the first. A merge has more. */
  parents: Branch[];
}

/** One prompt's attempts, each followed by those that were made from it. */
export function treeOf(attempts: readonly Attempt[]): Branch[] {
  const branches: Branch[] = [];
  for (const [number, attempt] of attempts.entries()) {
    // The same prompt can be proposed again, under the same id. Its children belong to the first.
    const parents = attempt.parents.flatMap((id) => branches.find((other) => other.attempt.id === id) ?? []);
    branches.push({ attempt, number, depth: (parents[0]?.depth ?? -1) + 1, parents });
  }
  const below = (parent: Branch | undefined): Branch[] =>
    branches.filter(({ parents }) => parents[0] === parent).flatMap((branch) => [branch, ...below(branch)]);
  return below(undefined);
}
