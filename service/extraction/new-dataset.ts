import { existsSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { loadDataset } from "../../harness/datasets/dataset.ts";
import { DEFINITION_FILE, readDefinition } from "../../harness/datasets/definition.ts";
import { shown, writeAtomic } from "../../harness/files/files.ts";
import { loadPrompts, promptPath, promptsOf } from "../../harness/prompts/prompt-files.ts";
import { revisePrompt } from "../../harness/prompts/revise.ts";
import { extractableDatasets } from "../../harness/runner/classification.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { itemsIn } from "../../harness/store/reviews.ts";
import { ModelError, SetupError } from "../../pipeline/base/errors.ts";
import { builtInWeights } from "../../pipeline/engines/layout/rank.ts";
import { inferBatchSchema } from "../../pipeline/graph/infer-schema.ts";
import { cueText, MAX_CUES_PER_FIELD } from "../../pipeline/prompts/cues.ts";
import { guideFor, type Prompt } from "../../pipeline/prompts/prompt.ts";
import type { Input } from "../../pipeline/read/input.ts";
import { type Field, type Fields, isScalar, leavesOf } from "../../pipeline/records/fields.ts";
import { DEFAULT_LOCALE } from "../../pipeline/values/parse.ts";
import { type Extracted, extractBatch } from "./extract-batch.ts";

/** Fields as `dataset.yaml` declares them. Whether one is required is for a person to say. */
function declared(fields: Fields): Record<string, unknown> {
  const describe = (field: Field): Record<string, unknown> => {
    const { type, description } = field;
    // A sample seldom shows every value of an enum, and a closed list would refuse the others.
    if (isScalar(field)) return { type: type === "enum" ? "text" : type, description };
    const inner = field.type === "list" ? field.item : field;
    return {
      type,
      description,
      ...(inner.type === "object" ? { fields: declared(inner.fields) } : { of: describe(inner) }),
    };
  };
  return Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, describe(field)]));
}

/** The labels that each field was found under become its first cues. */
function firstPrompt(base: Prompt, fields: Fields): Prompt {
  const guides = leavesOf(fields).map((leaf) => {
    const unwritten = builtInWeights({ ...leaf, field: { type: leaf.field.type } });
    const cues = [...builtInWeights(leaf)]
      .filter(([feature, weight]) => unwritten.get(feature) !== weight)
      .map(([feature, weight]) => cueText({ feature, weight }));
    const { note, cues: usual = [] } = guideFor(base, leaf);
    return [leaf.name, { note, cues: [...new Set([...cues, ...usual])].slice(0, MAX_CUES_PER_FIELD) }] as const;
  });
  return { ...base, fields: Object.fromEntries(guides) };
}

/** Starts a dataset from documents: infers its fields, copies them in, and queues a draft label for each. */
export async function newDataset(
  runner: Runner,
  name: string,
  inputs: readonly Input[],
  options: { locale?: string; onProgress(done: number, total: number): void },
): Promise<Extracted & { folder: string }> {
  const { workspace } = runner;
  const folder = join(workspace.root, "datasets", name);
  if (!/^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u.test(name) || name === "default")
    throw new SetupError(`"${name}" cannot name a dataset. Use letters, digits, "-" and "_", and not "default".`);
  const locale = options.locale ?? workspace.settings.locale ?? DEFAULT_LOCALE;
  const isNew = !existsSync(join(folder, DEFINITION_FILE));
  if (isNew) {
    const prompts = loadPrompts(workspace, name);
    // Nothing says yet what these documents are, so every dataset's restrictions apply.
    const setup = {
      ...runner.setupFor(extractableDatasets(workspace)),
      promptsFor: () => promptsOf(prompts, runner.engine),
      repeat: 0,
      onCall: () => {},
    };
    const { fields } = await inferBatchSchema(setup, inputs, {
      prompt: setup.promptsFor()["infer-schema"],
      locale,
    }).catch((error) => {
      throw error instanceof ModelError
        ? new SetupError(`No fields could be inferred: ${error.message} Nothing was written.`)
        : error;
    });
    if (!Object.keys(fields).length)
      throw new SetupError(
        `No labelled value or table was found in these documents. Write ${shown(join(folder, DEFINITION_FILE))} yourself, and run this again.`,
      );
    const path = join(workspace.root, promptPath(name, "extract"));
    // A model has the fields' descriptions to go by.
    if (!existsSync(path) && runner.engine.name !== "openai" && !prompts.extract.prompt.files)
      writeAtomic(
        path,
        revisePrompt(
          prompts.extract,
          firstPrompt(prompts.extract.prompt, fields),
          "Start from the labels that the fields were inferred from.",
        ).text,
      );
    const comment =
      "# These fields were inferred. Rename, retype or delete them, and run the same command again for new drafts.\n# Where vendors have different words for one value, each word may have become a field: keep one.\n";
    writeAtomic(
      join(folder, DEFINITION_FILE),
      comment + stringify({ format: 1, description: "", locale, fields: declared(fields) }, { lineWidth: 0 }),
    );
  }
  const labelled = new Set(loadDataset(readDefinition(name, folder)).documents.map(({ file }) => file));
  const unlabelled = inputs.filter(({ file }) => !labelled.has(file));
  for (const { file, bytes } of unlabelled) {
    const content = await bytes().catch(() => null);
    if (content && !existsSync(join(folder, "documents", file))) writeAtomic(join(folder, "documents", file), content);
  }
  const batch = await extractBatch(runner, unlabelled, {
    dataset: readDefinition(name, folder),
    drafts: true,
    onProgress: options.onProgress,
  });
  await withdrawDrafts(runner.storage, name, batch);
  return { ...batch, folder };
}

/** Drafts of the same documents that were made with earlier fields give way to the new ones. */
async function withdrawDrafts(storage: Runner["storage"], dataset: string, { entries }: Extracted): Promise<void> {
  const store = await storage.store();
  const current = new Map(entries.map(({ extraction }) => [extraction.sha256, extraction.id]));
  const outdated = (await itemsIn(store, "waiting")).filter(
    (item) => item.kind === "draft" && item.dataset === dataset && (current.get(item.sha256) ?? item.id) !== item.id,
  );
  for (const { id, thread } of outdated) {
    await store.deleteFrom("reviews").where("id", "=", id).where("state", "=", "waiting").execute();
    if (thread) await (await storage.checkpointer()).deleteThread(thread);
  }
}
