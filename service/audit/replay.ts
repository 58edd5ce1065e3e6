import { existsSync } from "node:fs";
import { join } from "node:path";
import { compareCells } from "../../evaluators/extraction/cells.ts";
import { datasetNames, findDataset, targetOf } from "../../harness/datasets/dataset.ts";
import { DEFINITION_FILE, type Definition, readDefinition } from "../../harness/datasets/definition.ts";
import type { PromptFile } from "../../harness/prompts/prompt-files.ts";
import { builtInPrompt, loadPrompts, parsePrompt, promptsOf } from "../../harness/prompts/prompt-files.ts";
import { classificationFor, extractableDatasets } from "../../harness/runner/classification.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { appendAudit, auditOf } from "../../harness/store/audit.ts";
import { documentBytes } from "../../harness/store/documents.ts";
import { findExtraction } from "../../harness/store/extractions.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { createPipeline } from "../../pipeline/graph/pipeline.ts";
import { NODES, type NodeName, outcomeSchema } from "../../pipeline/graph/result.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import { byPrompt } from "../../pipeline/prompts/prompt.ts";
import { pathText, type Status, valuesOf } from "../../pipeline/records/record.ts";
import type { Scalar } from "../../pipeline/values/scalar.ts";
import { setupOf } from "../extraction/extract-batch.ts";
import { processingOf, storedSteps } from "../extraction/processing.ts";
import { stepsIn } from "./export.ts";
import type { StoredDocument } from "./find-document.ts";

interface Side {
  dataset: string | null;
  engine: string;
  status: Status;
  problems: string[];
}

export interface Replay {
  id: string;
  file: string;
  from: NodeName;
  before: Side;
  after: Side;
  differences: { field: string; before: Scalar | null; after: Scalar | null }[];
}

/** The workspace's dataset of that name, or else the one in the folder where it was. */
function definitionToday(workspace: Workspace, name: string, folder: string | null): Definition | null {
  if (datasetNames(workspace).includes(name)) return findDataset(workspace, name);
  return folder && existsSync(join(folder, DEFINITION_FILE)) ? readDefinition(workspace, name, folder) : null;
}

/**
 * Runs a stored document again from a node, and tells how the result differs from what the pipeline gave at first.
 * The stored record, and any decision on it, stay as they are.
 */
export async function replayDocument(
  runner: Runner,
  { sha256, extraction: id }: StoredDocument,
  options: { from: NodeName; original: boolean },
): Promise<Replay> {
  const { workspace } = runner;
  const { from, original } = options;
  const store = await runner.storage.store();
  const [extraction, bytes] = [id && (await findExtraction(store, id)), await documentBytes(store, sha256)];
  const first = (await auditOf(store, sha256)).findLast(
    (entry) => entry.event === "processed" && entry.extraction === id,
  );
  if (!extraction || !bytes || !first)
    throw new SetupError(
      "That document is not in the store: it was erased, or never extracted here. Extract it again.",
    );
  const { setup, file } = extraction;
  const steps = stepsIn(first);
  const stopped = outcomeSchema.shape.failure.parse(steps.at(-1)?.output.failure ?? null);
  if (stopped && NODES.indexOf(stopped.node) < NODES.indexOf(from))
    throw new SetupError(
      `${file} failed at ${stopped.node}, and never got to ${from}. Replay it with --from ${stopped.node}.`,
    );

  const name = setup.target?.dataset ?? null;
  const definition = name ? definitionToday(workspace, name, setup.folder) : null;
  // Without its definition, nothing says who may see the document.
  if (name && !definition && runner.engine.name !== "layout")
    throw new SetupError(
      `The dataset ${name} is gone, and with it what may see ${file}. Replay it with --engine layout.`,
    );
  const target = !original && definition ? targetOf(definition) : setup.target;
  const wasSorted = steps.some(({ node }) => node === "classify");
  const sortsAgain =
    !target || from === "classify" || from === "infer_schema" || (from === "read" && wasSorted && !original);
  const datasets = definition && !sortsAgain ? [definition] : extractableDatasets(workspace);
  const originalFile = (prompt: PromptName): PromptFile => {
    const { text, isDefault } = setup.prompts[prompt] ?? builtInPrompt(prompt);
    return { ...parsePrompt(text, `the stored ${prompt} prompt`), isDefault };
  };
  const filesFor = (dataset: string | null) => (original ? byPrompt(originalFile) : loadPrompts(workspace, dataset));
  const promptsFor = (dataset: string | null) => promptsOf(filesFor(dataset), runner.engine);
  const input = { file, bytes: async () => bytes };
  const route = sortsAgain
    ? await classificationFor(runner, from === "infer_schema" ? [] : datasets, [input], promptsFor)
    : target;
  const pipeline = createPipeline({ ...runner.setupFor(datasets), route, promptsFor, repeat: 0, onCall: () => {} });
  const result = await pipeline.replay(
    input,
    from,
    steps.map(({ output: { dataset: _, ...output }, ...step }) => ({ ...step, output })),
  );

  const dataset = result.target?.dataset ?? null;
  const facts = { ...processingOf(result, setupOf(runner, filesFor(dataset), result, null)), from, original };
  await appendAudit(store, {
    sha256,
    extraction: extraction.id,
    dataset,
    event: "replayed",
    facts,
    content: { steps: storedSteps(result.steps, dataset) },
  });

  const earlier = outcomeSchema.parse(
    Object.assign(
      { status: "failed", problems: [], answers: [], reading: null, failure: null },
      ...steps.map(({ output }) => output),
    ),
  );
  const fields = { ...setup.target?.fields, ...result.target?.fields };
  const cells = compareCells(fields, { values: valuesOf(fields, earlier.answers) }, result.values);
  const messages = (problems: typeof result.problems) => problems.map(({ message }) => message);
  return {
    id: extraction.id,
    file,
    from,
    before: { dataset: name, engine: setup.engine, status: earlier.status, problems: messages(earlier.problems) },
    after: { dataset, engine: runner.engine.name, status: result.status, problems: messages(result.problems) },
    differences: cells
      .filter(({ expected, found }) => expected?.value !== found?.value)
      .map(({ expected, found }) => ({
        field: pathText((found ?? expected)?.path ?? []),
        before: expected?.value ?? null,
        after: found?.value ?? null,
      })),
  };
}
