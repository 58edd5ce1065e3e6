import { resolve } from "node:path";
import { Command } from "commander";
import { scoreMeasure } from "../../evaluators/summary/document-score.ts";
import { measured } from "../../evaluators/summary/summary.ts";
import { findDataset } from "../../harness/datasets/dataset.ts";
import type { Dataset, LabelledDocument } from "../../harness/datasets/labelled.ts";
import { openDataset } from "../../harness/datasets/open-dataset.ts";
import type { Split } from "../../harness/datasets/splits.ts";
import { loadPrompts, promptsOf } from "../../harness/prompts/prompt-files.ts";
import { runnerFor, withRunner } from "../../harness/runner/runner.ts";
import { evaluate } from "../../harness/runs/evaluate.ts";
import { labelledDocuments } from "../../harness/runs/run-eval.ts";
import type { Block } from "../../harness/text/blocks.ts";
import { counted, percent, score } from "../../harness/text/figures.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { openWorkspace } from "../../harness/workspace/workspace.ts";
import { usageOf } from "../../pipeline/base/usage.ts";
import { stableSample } from "../../pipeline/read/sample.ts";
import { splitOption, wholeNumber } from "../cli/options.ts";
import { progress, warn } from "../cli/terminal.ts";
import { inScratch } from "./measure.ts";

const program = new Command("npm run bench -- model")
  .description("Scores the model that OPENAI_BASE_URL and OPENAI_MODEL name, beside the layout engine.")
  .argument("<dataset>", "the dataset's folder")
  .addOption(splitOption().default("test"))
  .option("--documents <n>", "only this many, which are always the same ones", wholeNumber(1))
  .option("--workspace <dir>", "take settings and prompts from there, in place of the defaults");

/** One call at a time and none from the cache, so that the seconds are each document's own. */
function rowFor(workspace: Workspace, engine: string, dataset: Dataset, documents: readonly LabelledDocument[]) {
  return withRunner(workspace, { engine, concurrency: 1, cache: false, warn }, async (runner) => {
    const start = performance.now();
    const { scores, outputs } = await evaluate(runner, {
      dataset,
      documents,
      prompts: promptsOf(loadPrompts(workspace, dataset.name), runner.engine),
      schema: "skip",
      onProgress: progress(engine),
    });
    const usage = usageOf(outputs.flatMap(({ calls }) => calls));
    const milliseconds = usage.calls ? usage.milliseconds : performance.now() - start;
    const share = (status: string) => percent(scores.filter((one) => one.status === status).length / scores.length);
    const each = (total: number, digits = 0) => (total / documents.length).toFixed(digits);
    return [
      runner.engine.name,
      runnerFor(runner, dataset, loadPrompts(workspace, dataset.name)).engine.model ?? "none",
      score(measured(scores, scoreMeasure("extraction"))),
      share("failed"),
      share("review"),
      each(usage.inputTokens),
      each(usage.outputTokens),
      each(milliseconds / 1000, 2),
    ];
  });
}

export function run(args: readonly string[]): Promise<Block[]> {
  const flags = program.parse(args, { from: "user" }).opts<{ split: Split; documents?: number; workspace?: string }>();
  // npm runs a script in the package's folder.
  const given = (path = "") => resolve(process.env.INIT_CWD ?? "", path);
  return inScratch(async (empty) => {
    const workspace = openWorkspace(flags.workspace ? given(flags.workspace) : empty);
    const dataset = await openDataset(workspace, findDataset(workspace, given(program.args[0])));
    const documents = stableSample(labelledDocuments(dataset, flags.split), flags.documents ?? Infinity);
    const rows = [];
    for (const engine of ["openai", "layout"]) rows.push(await rowFor(workspace, engine, dataset, documents));
    return [
      {
        paragraph: `${dataset.name}: ${counted(documents.length, `${flags.split} document`)}. Tokens and seconds are for one.`,
      },
      { header: ["engine", "model", "F1", "failed", "reviewed", "tokens in", "tokens out", "seconds"], rows, left: 2 },
    ];
  });
}
