import type { DocumentScore } from "../../evaluators/summary/document-score.ts";
import { inSplit } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { type PromptFiles, promptsOf } from "../../harness/prompts/prompt-files.ts";
import { evaluate } from "../../harness/runs/evaluate.ts";
import { BudgetError } from "../../pipeline/base/errors.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import type { Search } from "../search/search.ts";
import type { Sides } from "./guards.ts";

/** Ten give a p as low as 0.001. With a model, each costs a schema and a table plan for each side. */
export const MAX_BLOCKS = 10;

/**
 * Gives a shared score independent evidence. Whole test groups are dealt into blocks, and each block is run on its
 * own: a model infers its schema and plans its tables afresh, and its fields and columns pair up by its documents
 * alone. Each document's group is then its block. Null if the budget runs out.
 */
export async function scoreInBlocks(
  { runner }: Search,
  dataset: Dataset,
  score: string,
  { baseline, revised }: Record<"baseline" | "revised", PromptFiles>,
  firstRepeat: number,
): Promise<Sides | null> {
  const test = inSplit(dataset, "test");
  const places = new Map([...new Set(test.map(({ group }) => group))].sort().map((group, index) => [group, index]));
  const blocks = [...groupBy(test, ({ group }) => (places.get(group) ?? 0) % MAX_BLOCKS)];
  const scoresUnder = async (files: PromptFiles) => {
    const all: DocumentScore[] = [];
    for (const [block, documents] of blocks) {
      const { scores } = await evaluate(runner, {
        dataset,
        prompts: promptsOf(files, runner.engine),
        documents,
        schema: score === "schema" ? "declared" : "skip",
        repeats: [runner.engine.model === null ? 0 : firstRepeat + block],
      });
      all.push(...scores.map((one) => ({ ...one, group: `block ${block}` })));
    }
    return all;
  };
  try {
    return { before: await scoresUnder(baseline), after: await scoresUnder(revised) };
  } catch (error) {
    if (error instanceof BudgetError) return null;
    throw error;
  }
}
