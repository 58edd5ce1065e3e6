import { z } from "zod";
import { loadPrompts, promptsOf } from "../../harness/prompts/prompt-files.ts";
import type { Indexed } from "../../harness/questions/index-documents.ts";
import { classificationFor, extractableDatasets } from "../../harness/runner/classification.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { cached } from "../../pipeline/base/cache.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { suggestion } from "../../pipeline/base/nearest.ts";
import { classifyByLayout } from "../../pipeline/engines/layout/classify.ts";
import { layoutEngine } from "../../pipeline/engines/layout/engine.ts";
import { DOCUMENT_FORMATS } from "../../pipeline/read/page/document.ts";

/** Keeps the documents of one format, or of one dataset. They are sorted on this machine, whatever the engine. */
export async function ofKind(runner: Runner, documents: readonly Indexed[], kind: string): Promise<Indexed[]> {
  const { workspace, cache } = runner;
  const datasets = extractableDatasets(workspace);
  const names = datasets.map(({ name }) => name);
  if (!names.includes(kind)) {
    if (DOCUMENT_FORMATS.some((format) => format === kind)) return documents.filter(({ format }) => format === kind);
    throw new SetupError(
      `"${kind}" is neither a dataset nor a format. ${suggestion(kind, [...names, ...DOCUMENT_FORMATS])}`,
    );
  }
  const classification = await classificationFor({ ...runner, engine: layoutEngine }, datasets, [], (name) =>
    promptsOf(loadPrompts(workspace, name), layoutEngine),
  );
  const kindOf = ({ sha256, read }: Indexed) =>
    cached(cache, { document: sha256, name: `sorted-${classification.key}` }, z.string().nullable(), async () =>
      classifyByLayout(await read(), await classification.kinds()),
    );
  const kinds = await mapToEnd(documents, kindOf, runner.width);
  return documents.filter((_, index) => kinds[index] === kind);
}
