import { type Random, seeded } from "../../../evaluators/statistics/random.ts";
import { errorsOf } from "../../../evaluators/summary/by-document.ts";
import { pairDocuments } from "../../../evaluators/summary/comparison.ts";
import { percentile } from "../../../harness/runs/per-document.ts";
import type { Block } from "../../../harness/text/blocks.ts";
import type { DocumentResult, Standing } from "../../../optimizer/settle/decide.ts";
import { decide } from "../../../optimizer/settle/decide.ts";
import { FIELDS, share, sidesOf, simulate } from "./world.ts";

const TRIALS = 2000;
/** Documents are drawn this many at a time, until the settlement ends. */
const BATCH = 50;

function drawResults(gain: number, noise: number, random: Random): DocumentResult[] {
  const { before, after } = sidesOf(simulate(BATCH, gain, random, 1), noise, random);
  return pairDocuments(before, after).flatMap(([was, is]) => {
    const gains = FIELDS.map((name) => [name, errorsOf(was, name) - errorsOf(is, name)] as const).filter(
      ([, cells]) => cells,
    );
    const net = gains.reduce((sum, [, cells]) => sum + cells, 0) / gains.length;
    return gains.length ? [{ net, answers: gains.length, fields: Object.fromEntries(gains) }] : [];
  });
}

/** How each of many settlements ends. Documents come at random, each from any vendor. */
export function settlements(gain: number, noise: number, trials: number): Standing[] {
  const random = seeded(Math.round(gain * 1000 + noise * 100));
  const rules = { critical: [], fields: FIELDS.length, hasModel: noise > 0 };
  return Array.from({ length: trials }, () => {
    const results: DocumentResult[] = [];
    for (;;) {
      results.push(...drawResults(gain, noise, random));
      const standing = decide(results, rules);
      if (standing.verdict !== "unproven") return standing;
    }
  });
}

export function provenWithin(endings: readonly Standing[], most: number): number {
  return endings.filter(({ verdict, answers }) => verdict === "improved" && answers <= most).length / endings.length;
}

export function settlingTables(): Block[] {
  const cases = [0, 0.02, 0.05, 0.1].flatMap((gain) => [0, 0.01, 0.02].map((noise) => ({ gain, noise })));
  const rows = cases.map(({ gain, noise }) => {
    const endings = settlements(gain, noise, TRIALS);
    const median = percentile(
      endings.map(({ answers }) => answers),
      0.5,
    );
    return [
      `${gain * 100} points`,
      `${noise * 100}%`,
      share(provenWithin(endings, 60)),
      share(provenWithin(endings, Infinity)),
      String(median),
    ];
  });
  return [
    { heading: `Settling, of ${TRIALS} simulated` },
    { header: ["true gain", "noise", "proven within 60 answers", "proven at all", "median answers"], rows },
  ];
}
