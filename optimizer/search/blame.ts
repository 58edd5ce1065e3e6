import { groupBy } from "../../pipeline/base/group-by.ts";
import type { Edit } from "./edit.ts";
import type { Move } from "./observations.ts";
import { documentsOf, isEvidence, movesBetween, observe } from "./observations.ts";
import type { Round } from "./round.ts";
import type { Search } from "./search.ts";

/** Documents on which a change is looked for again. */
const SAMPLE = 3;

/**
 * The edits that each cause these moves on their own, on top of `kept`. It halves the edits for as long as the moves
 * come back. Chance does not come back, and so blames none.
 */
export async function causesOf(
  search: Search,
  { prompt, kept, seen }: Pick<Round, "prompt" | "kept" | "seen">,
  edits: readonly Edit[],
  moves: readonly Move[],
): Promise<Edit[]> {
  if (!edits.length) return [];
  const sample = moves.slice(0, SAMPLE);
  const after = await observe(search, prompt, [...kept, ...edits], documentsOf(search, sample));
  const again = movesBetween(seen, after).filter(({ file, field, cells }) =>
    sample.some((move) => move.file === file && move.field === field && move.cells * cells > 0),
  );
  if (!isEvidence(search, again)) return [];
  if (edits.length === 1) return [...edits];
  const half = edits.length >> 1;
  const causesIn = (some: readonly Edit[]) => causesOf(search, { prompt, kept, seen }, some, again);
  return [...(await causesIn(edits.slice(0, half))), ...(await causesIn(edits.slice(half)))];
}

/** Moves by field, the field with the most first. */
export function byField(moves: readonly Move[]): [string, Move[]][] {
  return [...groupBy(moves, ({ field }) => field)].sort(([, a], [, b]) => b.length - a.length);
}
