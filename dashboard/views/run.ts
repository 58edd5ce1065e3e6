import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { documentScoreSchema } from "../../evaluators/document-score.ts";
import { listFiles, readText, shown } from "../../harness/files.ts";
import { parseJsonLines } from "../../harness/json-files.ts";
import type { StoredRun } from "../../harness/runs/run-files.ts";
import { packScores, type ScoreTable } from "./score-table.ts";

/** What a run has beside its `run.json`. */
export interface RunView {
  scores: ScoreTable;
  /** Each prompt's text, by name. */
  prompts: Record<string, string>;
}

// Checking each tally of cells would take longer than all else that opening a large run does.
const shownScoreSchema = documentScoreSchema.omit({ confidences: true, mistakes: true }).extend({
  counts: z.custom<z.infer<typeof documentScoreSchema>["counts"]>((counts) => counts instanceof Object),
});

export function runView({ folder }: StoredRun): RunView {
  const path = join(folder, "scores.jsonl");
  const lines = parseJsonLines(readText(path), shownScoreSchema, shown(path), JSON.parse);
  const prompts = listFiles(join(folder, "prompts")).map((name) => [
    name.replace(/\.yaml$/, ""),
    readFileSync(join(folder, "prompts", name), "utf8"),
  ]);
  return { scores: packScores(lines.map(({ data }) => data)), prompts: Object.fromEntries(prompts) };
}
