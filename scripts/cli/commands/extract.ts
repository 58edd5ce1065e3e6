import { join, resolve } from "node:path";
import { findDataset } from "../../../harness/datasets/dataset.ts";
import { jsonText, shown, writeAtomic } from "../../../harness/files/files.ts";
import { findInputs } from "../../../harness/files/find-inputs.ts";
import { loadPrompt } from "../../../harness/prompts/prompt-files.ts";
import { extractableDatasets } from "../../../harness/runner/classification.ts";
import { withRunner } from "../../../harness/runner/runner.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { batchReport } from "../../../service/extraction/batch-report.ts";
import { extractBatch } from "../../../service/extraction/extract-batch.ts";
import { assertOutputFolder, writeOutputFolder } from "../../../service/extraction/folders.ts";
import { judgeBatch, qualityOf } from "../../../service/extraction/quality.ts";
import { recordOf } from "../../../service/extraction/render.ts";
import { checkedLocale } from "../locale.ts";
import type { EngineFlags } from "../options.ts";
import { progress, show, warn, warnOfSome } from "../terminal.ts";

interface Flags extends EngineFlags {
  out: string;
  as?: string;
  locale?: string;
  judge?: boolean;
}

export async function extract(paths: string[], flags: Flags): Promise<number> {
  const workspace = openWorkspace(process.cwd());
  const out = resolve(flags.out);
  assertOutputFolder(out);
  const locale = checkedLocale(flags.locale);
  const inputs = findInputs(paths, out);
  const dataset = flags.as ? findDataset(workspace, flags.as) : undefined;
  return withRunner(workspace, { ...flags, warn }, async (runner) => {
    const judge =
      flags.judge && runner.modelFor(undefined, "--judge", dataset ? [dataset] : extractableDatasets(workspace));
    const { usage, findings, ...extracted } = await extractBatch(runner, inputs, {
      dataset,
      locale,
      fresh: flags.cache === false,
      onProgress: progress("extract"),
    });
    const store = await runner.storage.store();
    const batch = await writeOutputFolder(store, extracted, out);
    const quality = {
      ...qualityOf(batch),
      modelJudgement: judge
        ? await judgeBatch(store, batch, judge, loadPrompt(workspace, dataset?.name ?? null, "extract").prompt)
        : null,
    };
    writeAtomic(join(out, "quality.json"), jsonText({ format: 1, ...quality }));

    const records = batch.entries.map(recordOf);
    const count = (status: string) => records.filter((record) => record.status === status).length;
    warnOfSome(findings, "");
    warnOfSome(
      records.flatMap(({ error, problems }) => (error ? problems : [])),
      "They are all in records.jsonl.",
      20,
    );
    const data = {
      out,
      engine: runner.engine.name,
      documents: records.length,
      accepted: count("accepted"),
      review: count("review"),
      failed: count("failed"),
      quality,
      usage,
    };
    show(flags.json, data, batchReport(records, quality, usage, runner.engine, shown(out)));
    return records.some(({ error }) => error) ? 1 : 0;
  });
}
