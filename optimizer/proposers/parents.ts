import type { Random } from "../../evaluators/statistics/random.ts";
import { EPSILON } from "../../evaluators/summary/comparison.ts";
import { type Candidate, SCORE_OF } from "../search/candidate.ts";

export function drawByWeight<T>(items: readonly T[], weightOf: (item: T) => number, random: Random): T | undefined {
  let left = random() * items.reduce((sum, item) => sum + weightOf(item), 0);
  return items.find((item) => {
    left -= weightOf(item);
    return left < 0;
  });
}

/**
 * Draws from the candidates that are best on some dev document, as often as they are. One that another matches
 * everywhere and beats somewhere is never drawn. A candidate with one good idea and one bad so gets its chance.
 */
export function drawParent(pool: readonly [Candidate, ...Candidate[]], random: Random): Candidate {
  const files = pool[0].dev.map(({ file }) => file);
  const rows = pool.map((candidate) => {
    const byFile = new Map(candidate.dev.map(({ file, scores }) => [file, scores[SCORE_OF[candidate.prompt]] ?? 1]));
    return { candidate, scores: files.map((file) => byFile.get(file) ?? 0) };
  });
  const beatsSomewhere = (a: number[], b: number[]) => a.some((score, index) => score > (b[index] ?? 0) + EPSILON);
  const front = rows.filter(
    (row) =>
      !rows.some((other) => beatsSomewhere(other.scores, row.scores) && !beatsSomewhere(row.scores, other.scores)),
  );
  const best = files.map((_, index) => Math.max(...front.map(({ scores }) => scores[index] ?? 0)));
  const wins = ({ scores }: (typeof rows)[number]) =>
    scores.filter((score, index) => score > (best[index] ?? 0) - EPSILON).length;
  return drawByWeight(front, wins, random)?.candidate ?? pool[0];
}
