import { z } from "zod";
import { DocumentError, messageOf } from "../../base/errors.ts";
import { hashOf } from "../../base/hash.ts";
import type { Throttle } from "../../base/throttle.ts";
import type { Call, Meter } from "../../base/usage.ts";
import { locateValues } from "../../locate/locate.ts";
import { parseDocument } from "../../locate/parsed-document.ts";
import { fieldGuide, paragraphs } from "../../prompts/messages.ts";
import type { Sentences } from "../../prompts/wording.ts";
import { wordingOf } from "../../prompts/wording.ts";
import { pageText } from "../../read/page/page-text.ts";
import { withDeclaredNames } from "../../records/declared-names.ts";
import { toExtractedValues } from "../../records/extracted-values.ts";
import { valuesSchema } from "../../records/record.ts";
import { maskText } from "../../values/mask.ts";
import type { Engine } from "../engine.ts";
import { layoutEngine } from "../layout/engine.ts";
import type { CustomEngine, EngineInput } from "./interface.ts";

/** Extraction comes from the user's module. Classifying, schemas and table plans stay with the layout engine. */
export function ownEngine(
  custom: CustomEngine,
  sourceHash: string,
  { throttle, meter, sentences }: { throttle: Throttle; meter?: Meter; sentences: Sentences },
): Engine {
  const { model } = custom;
  const extractWith = async (input: EngineInput, onCall: (call: Call) => void) => {
    // Where it asks a model, each document counts as one call, at a price that Pawl cannot know.
    const settle = model ? await meter?.start() : undefined;
    const start = performance.now();
    try {
      return valuesSchema.parse(JSON.parse(JSON.stringify((await custom.extract(input)) ?? null)));
    } catch (cause) {
      const said = cause instanceof z.ZodError ? "it did not return an object of values" : maskText(messageOf(cause));
      throw new DocumentError(input.file, "engine-error", `the engine ${custom.name} failed: ${said}`, { cause });
    } finally {
      const milliseconds = Math.round(performance.now() - start);
      const call = model && {
        purpose: "extract",
        model,
        cached: false,
        inputTokens: 0,
        outputTokens: 0,
        cost: null,
        milliseconds,
      };
      if (call) for (const note of [settle, onCall]) note?.(call);
    }
  };
  return {
    ...layoutEngine,
    name: custom.name,
    model: model ?? null,
    settings: [sourceHash, custom.version, hashOf(sentences)],
    async extract({ document, fields, prompt, locale, bytes, onCall }) {
      const promptText = paragraphs(
        prompt.instructions,
        fieldGuide(fields, prompt, wordingOf(sentences, prompt.wording)),
      );
      const input = {
        file: document.file,
        bytes: await bytes(),
        pages: document.pages.map((page) => pageText(page)),
        // Copies, since every other document is read with the same ones.
        fields: structuredClone(fields),
        locale,
        prompt: structuredClone(prompt),
        promptText,
      };
      const values = await throttle.run(() => extractWith(input, onCall));
      const named = withDeclaredNames(fields, values, () => {});
      return locateValues(
        document,
        locale,
        fields,
        toExtractedValues(fields, named, parseDocument(document, locale).locale, `Given by ${custom.name}.`),
      );
    },
  };
}
