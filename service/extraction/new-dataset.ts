import { existsSync } from "node:fs";
import { join } from "node:path";
import { isBucketUrl } from "../../harness/buckets/address.ts";
import { findInputs } from "../../harness/buckets/find-inputs.ts";
import { contentHash } from "../../harness/datasets/dataset.ts";
import type { Definition } from "../../harness/datasets/definition.ts";
import { DEFINITION_FILE, readDefinition } from "../../harness/datasets/definition.ts";
import { addDocument, documentFiles } from "../../harness/datasets/document-files.ts";
import { issuerOfInput, membersOf } from "../../harness/datasets/groups.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { openDataset } from "../../harness/datasets/open-dataset.ts";
import { safePath, writeAtomic } from "../../harness/files/files.ts";
import { withOwnGuides } from "../../harness/prompts/own-guides.ts";
import { loadPrompt, loadPrompts, promptPath, promptsOf } from "../../harness/prompts/prompt-files.ts";
import { revisePrompt } from "../../harness/prompts/revise.ts";
import { extractableDatasets } from "../../harness/runner/classification.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { storedInput } from "../../harness/store/documents.ts";
import { itemsIn } from "../../harness/store/reviews.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { ModelError, SetupError } from "../../pipeline/base/errors.ts";
import { unlikeFirst } from "../../pipeline/engines/layout/infer/issuer.ts";
import { inferBatchSchema } from "../../pipeline/graph/infer-schema.ts";
import type { Input } from "../../pipeline/read/input.ts";
import { loadIfThere } from "../../pipeline/read/input.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { DEFAULT_LOCALE } from "../../pipeline/values/parse.ts";
import { addFields, namedFields, suggestedFields, writeDefinition } from "./declare-fields.ts";
import { type Extracted, extractBatch } from "./extract-batch.ts";

/** The `change` of a prompt that an earlier Pawl wrote for inferred fields, and that nothing has revised since. */
const INFERRED_PROMPT = "Start from the labels that the fields were inferred from.";

async function inferredFields(runner: Runner, name: string, inputs: readonly Input[], locale: string) {
  const prompts = promptsOf(loadPrompts(runner.workspace, name), runner.engine);
  // Nothing says yet what these documents are, so every dataset's restrictions apply.
  const setup = {
    ...runner.setupFor(extractableDatasets(runner.workspace)),
    promptsFor: () => prompts,
    repeat: 0,
    onCall: () => {},
  };
  const prompt = prompts["infer-schema"];
  const remedy = "Name the fields with --fields. Nothing was written.";
  const { fields } = await inferBatchSchema(setup, inputs, { prompt, locale }).catch((error) => {
    throw error instanceof ModelError
      ? new SetupError(`No fields could be inferred: ${error.message} ${remedy}`)
      : error;
  });
  if (!Object.keys(fields).length)
    throw new SetupError(`No labelled value or table was found in these documents. ${remedy}`);
  return suggestedFields(fields, prompt);
}

/** Takes out the guides that Pawl itself wrote for fields that are gone. */
function dropStaleGuides(workspace: Workspace, { name, fields }: Definition): void {
  const file = loadPrompt(workspace, name, "extract");
  if (file.isDefault || file.prompt.change !== INFERRED_PROMPT) return;
  const declared = new Set(leavesOf(fields).map((leaf) => leaf.name));
  const guides = Object.entries(file.prompt.fields).filter(([field]) => declared.has(field));
  if (guides.length === Object.keys(file.prompt.fields).length) return;
  const content = withOwnGuides(loadPrompt(workspace, null, "extract").prompt, fields);
  const { text } = revisePrompt(
    file,
    { ...file.prompt, fields: { ...content.fields, ...Object.fromEntries(guides) } },
    INFERRED_PROMPT,
  );
  writeAtomic(join(workspace.root, promptPath(name, "extract")), text);
}

/** Copies documents into a dataset, and gives those that lack a label for some field. Copies count once. */
async function documentsToLabel(workspace: Workspace, dataset: Dataset, inputs: readonly Input[]): Promise<Input[]> {
  const names = new Set([...documentFiles(dataset).keys()].map((name) => name.normalize("NFC")));
  const labels = new Map(dataset.documents.map(({ path, label }) => [contentHash(path), label.values]));
  const seen = new Set<string>();
  const wanted: Input[] = [];
  for (const input of inputs) {
    const loaded = await loadIfThere(input);
    const label = loaded && labels.get(loaded.sha256);
    const isWhole = label && Object.keys(dataset.fields).every((field) => Object.hasOwn(label, field));
    if (isWhole || (loaded && seen.has(loaded.sha256))) continue;
    wanted.push(input);
    if (!loaded) continue;
    seen.add(loaded.sha256);
    const isThere = label || names.has(input.file) || names.has(safePath(input.file));
    if (!isThere) await addDocument(workspace, dataset, safePath(input.file), loaded.bytes);
  }
  return wanted;
}

/** The queue goes by age, so the drafts are dated in the order that teaches most: each as unlike the earlier ones as can be. */
async function putUnlikeFirst(runner: Runner, dataset: Dataset, { entries }: Extracted): Promise<void> {
  const store = await runner.storage.store();
  const issuers = await mapToEnd(
    entries,
    ({ extraction }) => issuerOfInput(runner, storedInput(store, extraction), dataset.locale),
    4,
  );
  const drafts = entries.flatMap(({ extraction: { id } }, index) =>
    [issuers[index]].flatMap((issuer) => (issuer ? { id, issuer } : [])),
  );
  const known = (await membersOf(dataset, runner)).map(({ issuer }) => issuer);
  const start = Date.now() - drafts.length;
  await store.transaction().execute(async (transaction) => {
    for (const [place, { id }] of unlikeFirst(drafts, known).entries()) {
      const created_at = new Date(start + place).toISOString();
      await transaction
        .updateTable("reviews")
        .set({ created_at })
        .where("id", "=", id)
        .where("state", "=", "waiting")
        .execute();
    }
  });
}

/** An address may be that of one object. */
function folderOfUrl(url: string, [only, other]: readonly Input[]): string {
  return only && !other && url.endsWith(`/${only.file}`) ? url.slice(0, -only.file.length) : url;
}

interface Options {
  /** The folder of documents. Without one, the dataset's own are taken. */
  from?: string;
  /** As typed after `--fields`. */
  fields?: string;
  locale?: string;
  onProgress(done: number, total: number): void;
}

/** Starts a dataset or adds to one, and queues a draft label for each document that needs one. */
export async function newDataset(
  runner: Runner,
  name: string,
  options: Options,
): Promise<Extracted & { definition: Definition; isSuggested: boolean }> {
  const { workspace } = runner;
  const folder = join(workspace.root, "datasets", name);
  if (!/^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u.test(name) || name === "default")
    throw new SetupError(`"${name}" cannot name a dataset. Use letters, digits, "-" and "_", and not "default".`);
  const { from } = options;
  const isNew = !existsSync(join(folder, DEFINITION_FILE));
  const own = (!isNew && readDefinition(workspace, name, folder).mirrors.documents?.url) || join(folder, "documents");
  if (from === undefined && !isBucketUrl(own) && !existsSync(own))
    throw new SetupError(`${name} has no documents yet. Give their folder with --from.`);
  const named = options.fields === undefined ? null : namedFields(options.fields);
  const inputs = await findInputs(workspace, [from ?? own]);
  const locale = options.locale ?? workspace.settings.locale ?? DEFAULT_LOCALE;
  if (isNew) {
    const fields = named ?? (await inferredFields(runner, name, inputs, locale));
    // Documents that are in a bucket stay there, and out of git.
    writeDefinition(folder, {
      locale,
      documents: from && isBucketUrl(from) ? folderOfUrl(from, inputs) : undefined,
      fields,
    });
  } else if (named) addFields(readDefinition(workspace, name, folder), named);

  const definition = readDefinition(workspace, name, folder);
  dropStaleGuides(workspace, definition);
  const dataset = await openDataset(workspace, definition);
  const wanted = await documentsToLabel(workspace, dataset, inputs);
  const batch = await extractBatch(runner, wanted, {
    dataset: definition,
    drafts: true,
    onProgress: options.onProgress,
  });
  await withdrawDrafts(runner.storage, name, batch);
  await putUnlikeFirst(runner, dataset, batch);
  return { ...batch, definition, isSuggested: isNew && !named };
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
