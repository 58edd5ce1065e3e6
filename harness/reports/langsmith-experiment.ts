import { randomUUID } from "node:crypto";
import type { Client } from "langsmith";
import type { DocumentScore } from "../../evaluators/summary/document-score.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { hashOf, sha256 } from "../../pipeline/base/hash.ts";
import { withoutKeys } from "../../pipeline/base/secrets.ts";
import { isValues, type Value, type Values } from "../../pipeline/records/record.ts";
import { MASK, maskText } from "../../pipeline/values/mask.ts";
import { scalarText } from "../../pipeline/values/parse.ts";
import type { Dataset } from "../datasets/labelled.ts";
import { assertAllowed, maskValues, secretsIn } from "../datasets/privacy.ts";
import { isHidden, langsmithUrl, langsmithVariable } from "../langsmith/variables.ts";
import type { Evaluation } from "../runs/evaluate.ts";
import type { Run } from "../runs/run-files.ts";
import { counted } from "../text/figures.ts";
import type { Workspace } from "../workspace/workspace.ts";

const EXAMPLES_AT_ONCE = 100;
const RUNS_AT_ONCE = 50;

/** Checked before the run, so that a mistake costs no calls. */
export function assertLangsmithReady({ env }: Workspace, dataset: Dataset): void {
  if (!langsmithVariable(env, "API_KEY"))
    throw new SetupError("--langsmith needs LANGSMITH_API_KEY. Set it in the environment or in .env.");
  assertAllowed([dataset], [{ purpose: "a LangSmith experiment", url: langsmithUrl(env) }]);
}

/** The same for the same file of the same dataset, so that a second sync finds the first one's examples. */
function exampleId(datasetId: string, file: string): string {
  return sha256(`${datasetId} ${file}`).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-4$3-8$4-$5");
}

/** An engine may have put a label's sensitive value into some other field. */
function withoutSecrets(values: Values, secrets: readonly string[]): Values {
  const visit = (value: Value): Value => {
    if (Array.isArray(value)) return value.map(visit);
    if (isValues(value)) return withoutSecrets(value, secrets);
    if (typeof value === "string") return maskText(value, secrets);
    return value !== null && secrets.includes(scalarText(value)) ? MASK : value;
  };
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, visit(value)]));
}

async function syncDataset(client: Client, dataset: Dataset, shareable: (values: Values) => Values): Promise<string> {
  const datasetName = `pawl-${dataset.name}`;
  const { id } = (await client.hasDataset({ datasetName }))
    ? await client.readDataset({ datasetName })
    : await client.createDataset(datasetName, { description: dataset.description });
  const known = new Map<string, unknown>();
  for await (const example of client.listExamples({ datasetId: id })) known.set(example.id, example.metadata?.pawl);
  const examples = dataset.documents.map(({ file, label, split }) => {
    const outputs = shareable(label.values);
    return {
      id: exampleId(id, file),
      dataset_id: id,
      inputs: { file },
      outputs,
      split,
      metadata: { pawl: hashOf([outputs, split]) },
    };
  });
  const fresh = examples.filter((example) => !known.has(example.id));
  const changed = examples.filter(
    (example) => known.has(example.id) && known.get(example.id) !== example.metadata.pawl,
  );
  while (fresh.length) await client.createExamples(fresh.splice(0, EXAMPLES_AT_ONCE));
  while (changed.length) await client.updateExamplesMultipart(id, changed.splice(0, EXAMPLES_AT_ONCE));
  return id;
}

/** Syncs the dataset and records the run as an experiment on it. An outage is a warning, never a failure. */
export async function recordExperiment(
  workspace: Workspace,
  dataset: Dataset,
  run: Run,
  evaluation: Evaluation,
  warn: (message: string) => void,
): Promise<void> {
  const { env, settings } = workspace;
  const hidesValues = settings.langsmith.hide === "documents" || isHidden(env, "OUTPUTS");
  const shareable = (values: Values) => (hidesValues ? {} : maskValues(dataset.fields, values));
  const labels = new Map(dataset.documents.map(({ file, label }) => [file, label.values]));
  const prompts = Object.entries(run.prompts).flatMap(([name, { version, hash }]) => [
    [`${name}_version`, version],
    [`${name}_hash`, hash],
  ]);
  const metadata = {
    ...Object.fromEntries(prompts),
    engine: run.engine,
    model: run.model,
    split: run.split,
    pawl_run: run.id,
  };
  const runOf = ({ file, failure }: DocumentScore, index: number, datasetId: string) => {
    const output = evaluation.outputs[index];
    const secrets = secretsIn(dataset.fields, labels.get(file) ?? {});
    const [id, end] = [randomUUID(), Date.parse(run.createdAt)];
    const start = end - Math.round(output?.steps.reduce((sum, step) => sum + step.milliseconds, 0) ?? 0);
    return {
      id,
      trace_id: id,
      dotted_order: `${new Date(start).toISOString().replace(/[-:.Z]/g, "")}000Z${id}`,
      name: "extract",
      run_type: "chain",
      session_name: run.id,
      reference_example_id: exampleId(datasetId, file),
      inputs: { file },
      outputs: run.schema === "declared" ? withoutSecrets(shareable(output?.values ?? {}), secrets) : {},
      error: failure ?? undefined,
      start_time: start,
      end_time: end,
      extra: { metadata },
    };
  };
  const said = (error: unknown) => withoutKeys(messageOf(error), [langsmithVariable(env, "API_KEY")]).slice(0, 300);

  const client = (await import("../langsmith/client.ts")).experimentClient(env);
  const opened = await syncDataset(client, dataset, shareable)
    .then(async (datasetId) => {
      const { id } = await client.createProject({ projectName: run.id, referenceDatasetId: datasetId, metadata });
      return { datasetId, sessionId: id };
    })
    .catch((error) => warn(`The experiment was not recorded in LangSmith (${said(error)}). The run itself is stored.`));
  if (!opened) return;

  const { datasetId, sessionId } = opened;
  const waiting = evaluation.scores.map((one, index) => ({ scores: one.scores, run: runOf(one, index, datasetId) }));
  const sent = { runs: 0, scored: 0 };
  const sendScores = async ({ scores, run: { id } }: (typeof waiting)[number]) => {
    for (const [key, score] of Object.entries(scores))
      if (score !== null) await client.createFeedback(id, key, { score, sessionId });
    sent.scored++;
  };
  try {
    while (waiting.length) {
      const batch = waiting.splice(0, RUNS_AT_ONCE);
      await client.batchIngestRuns({ runCreates: batch.map((one) => one.run) });
      sent.runs += batch.length;
      await mapToEnd(batch, sendScores, 4);
    }
  } catch (error) {
    warn(
      `The experiment ${run.id} in LangSmith is incomplete (${said(error)}). It has ${sent.runs} of ${counted(evaluation.scores.length, "document")}, and all the scores of ${sent.scored}. The run itself is stored whole.`,
    );
  }
  await client
    .updateProject(sessionId, { endTime: new Date().toISOString() })
    .catch((error) => warn(`The experiment ${run.id} in LangSmith could not be closed (${said(error)}).`));
}
