import { join } from "node:path";
import { resolvePlace } from "../../harness/buckets/address.ts";
import { findInputs } from "../../harness/buckets/find-inputs.ts";
import { outputFolder, sendOutput } from "../../harness/buckets/output.ts";
import { findDataset } from "../../harness/datasets/dataset.ts";
import { jsonText, shown, writeAtomic } from "../../harness/files/files.ts";
import { loadPrompt } from "../../harness/prompts/prompt-files.ts";
import { extractableDatasets } from "../../harness/runner/classification.ts";
import type { RunnerOptions } from "../../harness/runner/runner.ts";
import { withRunner } from "../../harness/runner/runner.ts";
import { engineName } from "../../harness/runs/differences.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import type { Call } from "../../pipeline/base/usage.ts";
import { addUsage, usageOf } from "../../pipeline/base/usage.ts";
import { engineFor } from "../../pipeline/engines/engine.ts";
import { batchReport } from "./batch-report.ts";
import { extractBatch } from "./extract-batch.ts";
import { assertOutputFolder, RECORDS_FILE, writeOutputFolder } from "./folders.ts";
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
  const out = resolvePlace(options.out);
  const folder = outputFolder(workspace, out);
  await assertOutputFolder(workspace, out);
  const inputs = await findInputs(workspace, paths, out);
  const dataset = options.as ? findDataset(workspace, options.as) : undefined;
  return withRunner(workspace, options, async (runner) => {
    const { engine, health } = runner;
    const { prompt } = loadPrompt(runner.workspace, dataset?.name ?? null, "extract");
    const judging = engine.name === "openai" ? (engineFor(engine, prompt).model ?? undefined) : undefined;
    const judge =
      options.judge && runner.modelFor(judging, "--judge", dataset ? [dataset] : extractableDatasets(workspace));
    const fresh = options.cache === false;
    const {
      usage: extracting,
      findings,
      ...extracted
    } = await extractBatch(runner, inputs, {
      dataset,
      locale,
      fresh,
      health,
      onProgress,
    });
    const store = await runner.storage.store();
    const batch = await writeOutputFolder(workspace, store, extracted, folder);
    const judgeCalls: Call[] = [];
    const quality = {
      ...qualityOf(batch),
      modelJudgement: judge ? await judgeBatch(store, batch, judge, prompt, (call) => judgeCalls.push(call)) : null,
    };
    const usage = addUsage(extracting, usageOf(judgeCalls));
    writeAtomic(join(folder, "quality.json"), jsonText({ format: 1, ...quality }));
    await sendOutput(workspace, folder, RECORDS_FILE);

    const records = batch.entries.map(recordOf);
    const count = (status: string) => records.filter((record) => record.status === status).length;
    const counts = { accepted: count("accepted"), review: count("review"), failed: count("failed") };
    const data = { out, engine: engine.name, documents: records.length, ...counts, quality, usage };
    const models = new Set(batch.entries.flatMap(({ extraction }) => extraction.setup.model ?? []));
    const used = engineName({ engine: engine.name, model: [...models].join(", ") });
    return { data, records, findings, report: batchReport(records, quality, usage, used, shown(out)) };
  });
}
