import { loadPrompt } from "../../harness/prompts/prompt-files.ts";
import { indexDocuments } from "../../harness/questions/index-documents.ts";
import { governingDatasets, localeOf, type Scope } from "../../harness/questions/scope.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { type Summary, summarize, summarySchema } from "../../pipeline/ask/summary.ts";
import { cached } from "../../pipeline/base/cache.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { ModelError, SetupError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { type Call, type Usage, usageOf } from "../../pipeline/base/usage.ts";
import { engineFor, engineKey } from "../../pipeline/engines/engine.ts";
import { promptHash } from "../../pipeline/prompts/prompt.ts";
import type { Fields } from "../../pipeline/records/fields.ts";

export interface Summarized extends Summary {
  /** The points as one text. */
  summary: string;
  /** Files that could not be read, and are not in it. */
  unread: number;
  engine: string;
  usage: Usage;
}

/** A summary is kept until a source, the prompt, the shape or the engine changes. */
export async function summarizeDocuments(
  runner: Runner,
  { inputs, dataset }: Scope,
  fields: Fields | null,
  onProgress?: (done: number, total: number) => void,
): Promise<Summarized> {
  const { workspace } = runner;
  const { cache, readerKey } = runner.setupFor(governingDatasets(workspace, dataset));
  const documents = await indexDocuments(runner, inputs, onProgress);
  if (!documents.length) throw new SetupError("None of these documents can be read, so there is nothing to summarize.");
  const { prompt } = loadPrompt(workspace, dataset?.name ?? null, "summarize");
  const engine = engineFor(runner.engine, prompt);
  const locale = localeOf(workspace, dataset);
  const calls: Call[] = [];
  const name = `summary-${hashOf([engineKey(engine), promptHash(prompt), JSON.stringify(fields), locale, readerKey, documents.map(({ file, sha256 }) => [file, sha256])])}`;
  const made = await cached(cache, { document: null, name }, summarySchema, () =>
    summarize(engine, {
      passages: documents.flatMap(({ passages }) => passages),
      documents: () => mapToEnd(documents, ({ read }) => read(), runner.width),
      ...{ fields, prompt, locale, repeat: 0 },
      onCall: (call) => void calls.push(call),
    }),
  ).catch((cause) => {
    throw cause instanceof ModelError
      ? new SetupError(`No summary was made: ${cause.message} Run again: finished parts are kept.`, { cause })
      : cause;
  });
  const summary = made.points.map(({ field, text }) => (field ? `${field}: ${text}` : text)).join("\n");
  return { summary, ...made, unread: inputs.length - documents.length, engine: engine.name, usage: usageOf(calls) };
}
