import { join, resolve } from "node:path";
import { findDataset } from "../../harness/datasets/dataset.ts";
import { jsonText, shown, writeAtomic } from "../../harness/files/files.ts";
import { findInputs } from "../../harness/files/find-inputs.ts";
import { loadPrompt } from "../../harness/prompts/prompt-files.ts";
import { extractableDatasets } from "../../harness/runner/classification.ts";
import type { RunnerOptions } from "../../harness/runner/runner.ts";
import { withRunner } from "../../harness/runner/runner.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { batchReport } from "./batch-report.ts";
import { extractBatch } from "./extract-batch.ts";
import { assertOutputFolder, writeOutputFolder } from "./folders.ts";
import { judgeBatch, qualityOf } from "./quality.ts";
import { recordOf } from "./render.ts";

interface FolderOptions extends RunnerOptions {
  out: string;
  as?: string;
  locale?: string;
  judge?: boolean;
  onProgress?(done: number, total: number): void;
}

/** Extracts the documents at these paths, and writes the output folder. `data` is what `--json` prints. */
export async function extractToFolder(workspace: Workspace, paths: readonly string[], options: FolderOptions) {
  const { locale, onProgress } = options;
  const out = resolve(options.out);
  assertOutputFolder(out);
  const inputs = findInputs(paths, out);
  const dataset = options.as ? findDataset(workspace, options.as) : undefined;
  return withRunner(workspace, options, async (runner) => {
    const { engine, health } = runner;
    const judge =
      options.judge && runner.modelFor(undefined, "--judge", dataset ? [dataset] : extractableDatasets(workspace));
    const fresh = options.cache === false;
    const { usage, findings, ...extracted } = await extractBatch(runner, inputs, {
      dataset,
      locale,
      fresh,
      health,
      onProgress,
    });
    const store = await runner.storage.store();
    const batch = await writeOutputFolder(store, extracted, out);
    const quality = {
      ...qualityOf(batch),
      modelJudgement: judge
        ? await judgeBatch(store, batch, judge, loadPrompt(runner.workspace, dataset?.name ?? null, "extract").prompt)
        : null,
    };
    writeAtomic(join(out, "quality.json"), jsonText({ format: 1, ...quality }));

    const records = batch.entries.map(recordOf);
    const count = (status: string) => records.filter((record) => record.status === status).length;
    const counts = { accepted: count("accepted"), review: count("review"), failed: count("failed") };
    const data = { out, engine: engine.name, documents: records.length, ...counts, quality, usage };
    return { data, records, findings, report: batchReport(records, quality, usage, engine, shown(out)) };
  });
}
