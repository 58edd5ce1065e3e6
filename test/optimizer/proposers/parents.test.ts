import { expect, test } from "vitest";
import { seeded } from "../../../evaluators/statistics/random.ts";
import { drawParent } from "../../../optimizer/proposers/parents.ts";
import { trialBatch } from "../../../optimizer/search/trial-batch.ts";

test("a parent is drawn as often as it is best on a dev document, and never if another outdoes it", () => {
  const pool = Object.entries({ outdone: [1, 0, 0, 0], broad: [1, 1, 1, 0], narrow: [0, 0, 0, 1] }).map(
    ([id, row]) => ({
      id,
      prompt: "extract",
      dev: row.map((extraction, index) => ({ file: `${index}`, scores: { extraction } })),
    }),
  );
  const drawn = [0.1, 0.35, 0.6, 0.85].map((chance) => drawParent(pool, () => chance).id);
  expect(drawn).toEqual(["broad", "broad", "broad", "narrow"]);
});

test("a trial batch has five failures, corrected ones first, and three controls", () => {
  const documents = Array.from({ length: 20 }, (_, index) => ({ file: `${index}`, corrected: index === 7 }));
  const train = Object.fromEntries(documents.map(({ file }, index) => [file, index < 10 ? 0.5 : 1]));
  const batch = trialBatch(documents, { train }, seeded(1));
  expect(batch.map(({ file }) => train[file])).toEqual([0.5, 0.5, 0.5, 0.5, 0.5, 1, 1, 1]);
  expect(batch[0].file).toBe("7");
});
