import { DocumentError, messageOf, SetupError } from "../../base/errors.ts";
import { hashOf } from "../../base/hash.ts";
import type { Throttle } from "../../base/throttle.ts";
import type { Call, Meter } from "../../base/usage.ts";
import { locateValues } from "../../locate/locate.ts";
import { parseDocument } from "../../locate/parsed-document.ts";
import { fieldGuide, paragraphs } from "../../prompts/messages.ts";
import type { Sentences } from "../../prompts/wording.ts";
import { wordingOf } from "../../prompts/wording.ts";
import { pageText, wholeText } from "../../read/page/page-text.ts";
import { withDeclaredNames } from "../../records/declared-names.ts";
import { toExtractedValues } from "../../records/extracted-values.ts";
import { maskText } from "../../values/mask.ts";
import type { Engine } from "../engine.ts";
import { layoutEngine } from "../layout/engine.ts";
import type { ExtractRequest } from "../requests.ts";
import type { EngineInput } from "./interface.ts";
import type { OwnPipeline } from "./pipeline.ts";
import { byPromptName } from "./pipeline.ts";
import type { Reply } from "./reply.ts";
import { PipelineFault, readReply } from "./reply.ts";
export interface Shared {
  throttle: Throttle;
  meter?: Meter;
  sentences: Sentences;
  /** What a model's tokens cost, if it has a price. */
  costOf(model: string, tokens: { inputTokens: number; outputTokens: number }): number | null;
  warn(message: string): void;
}

const SHOWN_KEYS = 5;

function callFor(model: string, reply: Reply | undefined, { costOf }: Shared, milliseconds: number): Call {
  const usage = reply?.usage;
  const tokens = { inputTokens: usage?.inputTokens ?? 0, outputTokens: usage?.outputTokens ?? 0 };
  const cost = usage?.cost ?? (tokens.inputTokens + tokens.outputTokens > 0 ? costOf(model, tokens) : null);
  return {
    purpose: "extract",
    model,
    cached: false,
    ...tokens,
    cost,
    milliseconds,
    ...(!reply && { failure: "engine-error" }),
  };
}

/** One run of the pipeline, within its time and the budget. Where it asks a model, that counts as one call. */
async function replyTo(
  pipeline: OwnPipeline,
  shared: Shared,
  input: EngineInput,
  request: ExtractRequest,
): Promise<Reply> {
  const { name, model, kind, timeoutSeconds } = pipeline;
  const { meter } = shared;
  const settle = model ? await meter?.start() : undefined;
  const limits = [meter?.signal(), timeoutSeconds ? AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000)) : undefined];
  const signal = AbortSignal.any(limits.filter((limit) => limit !== undefined));
  const start = performance.now();
  let reply: Reply | undefined;
  try {
    reply = readReply(await pipeline.run(input, { path: request.path, signal }), request.fields, kind === "server");
  } catch (cause) {
    if (cause instanceof SetupError) throw cause;
    // Naming them here also keeps them from being collected before they fire.
    const [deadline, timeout] = limits;
    if (deadline?.aborted) throw deadline.reason;
    const said =
      cause instanceof PipelineFault || !timeout?.aborted
        ? maskText(messageOf(cause))
        : "it did not answer in time. Raise engine.timeoutSeconds if it needs longer.";
    throw new DocumentError(
      input.file,
      timeout?.aborted ? "timeout" : "engine-error",
      `the engine ${name} failed: ${said}`,
      { cause },
    );
  } finally {
    const call = model && callFor(model, reply, shared, Math.round(performance.now() - start));
    if (call) for (const note of [settle, request.onCall]) note?.(call);
  }
  pipeline.assertUnchanged?.();
  if (model && meter?.limitsCost && callFor(model, reply, shared, 0).cost === null)
    throw new SetupError(
      `--max-cost cannot see what the engine ${name} spends. Have it report its usage, as a cost or as tokens of a model under "prices", or use --max-calls, which counts its documents.`,
    );
  return reply;
}

/** Extraction is the user's own. Classifying, schemas and table plans stay with the layout engine. */
export function ownEngine(pipeline: OwnPipeline, shared: Shared): Engine {
  const { name, model, kind, settings, isVersioned, close } = pipeline;
  const { throttle, sentences, warn } = shared;
  const isExternal = kind !== "in-process";
  const warned = new Set<string>();
  const warnOnce = (message: string) => {
    if (isExternal && warned.size < SHOWN_KEYS && !warned.has(message))
      warn(`From the engine ${name}: ${maskText(message)}`);
    warned.add(message);
  };
  return {
    ...layoutEngine,
    name,
    model,
    settings: [settings, isExternal ? null : hashOf(sentences)],
    own: isExternal ? "external" : "in-process",
    isUnversioned: !isVersioned,
    readsScans: isExternal,
    close,
    async extract(request) {
      const { document, fields, prompt, locale, bytes, onTrace } = request;
      const input = {
        file: document.file,
        bytes: await bytes(),
        text: wholeText(document.pages),
        pages: document.pages.map((page) => pageText(page)),
        // Copies, since every other document is read with the same ones.
        fields: structuredClone(fields),
        locale,
        prompt: structuredClone(prompt),
        promptText: paragraphs(prompt.instructions, fieldGuide(fields, prompt, wordingOf(sentences, prompt.wording))),
        prompts: byPromptName(prompt.files ?? {}),
      };
      const { values, trace } = await throttle.run(() => replyTo(pipeline, shared, input, request));
      const named = withDeclaredNames(fields, values, warnOnce);
      // It is most likely a line of a log, or an error that was printed as JSON.
      if (isExternal && Object.keys(values).length && !Object.keys(named).length) {
        const keys = maskText(Object.keys(values).slice(0, SHOWN_KEYS).join(", "));
        const detail = `the engine ${name} gave none of the fields, but only: ${keys}. Name the values as dataset.yaml does, and print them last.`;
        throw new DocumentError(document.file, "engine-error", detail);
      }
      if (trace) onTrace?.(trace);
      const extracted = toExtractedValues(fields, named, parseDocument(document, locale).locale, `Given by ${name}.`);
      return locateValues(document, locale, fields, extracted);
    },
  };
}
