import { z } from "zod";
import { groupBy } from "../../pipeline/base/group-by.ts";

export const calibrationSchema = z.object({
  /** The chance that a right value has a higher confidence than a wrong one; 0.5 is no better than a guess. */
  auroc: z.number().nullable(),
  /** The mean distance between confidence and accuracy, over five bands. */
  error: z.number(),
  bands: z.array(z.object({ from: z.number(), cells: z.number(), confidence: z.number(), accuracy: z.number() })),
});
export type Calibration = z.infer<typeof calibrationSchema>;

const BANDS = 5;

/** How well confidence predicts being right. */
export function calibrate(cells: readonly (readonly [confidence: number, right: boolean])[]): Calibration | null {
  if (!cells.length) return null;
  const sorted = cells.toSorted((a, b) => a[0] - b[0]);
  const rightIn = (some: typeof cells) => some.filter(([, right]) => right).length;
  let [wins, wrongBelow] = [0, 0];
  for (const tied of groupBy(sorted, ([confidence]) => confidence).values()) {
    const wrong = tied.length - rightIn(tied);
    wins += rightIn(tied) * (wrongBelow + wrong / 2);
    wrongBelow += wrong;
  }
  const bands = [...groupBy(sorted, ([confidence]) => Math.min(BANDS - 1, Math.floor(confidence * BANDS)))].map(
    ([band, inBand]) => ({
      from: band / BANDS,
      cells: inBand.length,
      confidence: inBand.reduce((sum, [confidence]) => sum + confidence, 0) / inBand.length,
      accuracy: rightIn(inBand) / inBand.length,
    }),
  );
  const pairs = rightIn(cells) * wrongBelow;
  const error =
    bands.reduce((sum, band) => sum + band.cells * Math.abs(band.confidence - band.accuracy), 0) / cells.length;
  return { auroc: pairs ? wins / pairs : null, error, bands };
}
