import { readFileSync } from "node:fs";
import { join } from "node:path";
import { documentScoreSchema } from "../../evaluators/summary/document-score.ts";
import type { PromptText } from "../../harness/prompts/compared-texts.ts";
import { promptTextOf } from "../../harness/prompts/prompt-files.ts";
import { readRunPrompts, readScores, type StoredRun } from "../../harness/runs/run-files.ts";
import { own } from "../../pipeline/base/own.ts";
import { fileMemo } from "./file-memo.ts";
import { packScores, type ScoreTable, type ShownScore } from "./score-table.ts";

/** What a run has beside its `run.json`. */
export interface RunView {
  scores: ScoreTable;
  prompts: Record<string, PromptText>;
}

/** No view shows them, and they are most of a line. Inside a string, the quotes would be escaped. */
const UNSHOWN = /"confidences":\[[^"]*\],|"fieldLabels":\{(?:"(?:[^"\\]|\\.)*":"\w*",?)*\},/g;

/** Checking every line would take longer than all else that opening a large run does. Pawl wrote them all alike. */
function* linesIn(path: string): Generator<ShownScore> {
  const lines = readFileSync(path, "utf8").split("\n").filter(Boolean);
  if (lines[0]) documentScoreSchema.parse(JSON.parse(lines[0]));
  for (const line of lines) yield JSON.parse(line.replace(UNSHOWN, ""));
}

const packedFile = fileMemo(8, (path) => packScores(linesIn(path)));

function scoresOf(stored: StoredRun): ScoreTable {
  try {
    return packedFile(join(stored.folder, "scores.jsonl"));
  } catch {
    // The careful reader either copes, or names the line at fault.
    return packScores(readScores(stored));
  }
}

export function runView(stored: StoredRun): RunView {
  const files = Object.entries(readRunPrompts(stored) ?? {}).filter(([name]) => own(stored.run.prompts, name));
  return {
    scores: scoresOf(stored),
    prompts: Object.fromEntries(files.map(([name, file]) => [name, promptTextOf(file)])),
  };
}
