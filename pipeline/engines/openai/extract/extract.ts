import pMap from "p-map";
import { ModelError } from "../../../base/errors.ts";
import { memoize, remembered } from "../../../base/memo.ts";
import { DATA_RULE, dataPart, fieldGuide, paragraphs } from "../../../prompts/messages.ts";
import type { Prompt } from "../../../prompts/prompt.ts";
import type { Document, Page } from "../../../read/page/document.ts";
import { pagesText } from "../../../read/page/page-text.ts";
import { pageImage } from "../../../read/page-image.ts";
import type { Fields } from "../../../records/fields.ts";
import type { ExtractedValue } from "../../../records/record.ts";
import type { Engine } from "../../engine.ts";
import type { Part } from "../client/chat.ts";
import type { Model } from "../client/model.ts";
import { PROVIDERS } from "../client/settings.ts";
import { mergeRanges } from "./merge.ts";
import { type Range, rangeName, rangesOf } from "./ranges.ts";
import { type Entry, entriesOf, leafNames, replyShape, splitEntries } from "./reply-shape.ts";
import { valuesInReply } from "./reply-values.ts";

const REPLY_RULES =
  "Give each value exactly as it is printed, or null if the document does not have it. " +
  '"normalized" is the same value as YYYY-MM-DD or as a plain decimal. A reason says in one short sentence where the value ' +
  "stands, or why there is none. A confidence is your chance of being right, from 0 to 1. List rows in the order in which they are printed.";
const RANGE_RULE =
  "This is one part of a longer document. Take only rows that begin in the DOCUMENT text. CONTEXT is there to help you read them.";

const RANGES_AT_ONCE = 4;

/** The fields that one call asks for. */
interface RequestPart {
  entries: Entry[];
  reply: ReturnType<typeof replyShape>;
  systemFor(prompt: Prompt): string;
}

function examplesText({ examples = [] }: Prompt): string {
  const parts = examples.flatMap(({ text, values }) => [
    dataPart("EXAMPLE", text).text,
    `Its values:\n${dataPart("VALUES", JSON.stringify(values)).text}`,
  ]);
  return paragraphs(...parts);
}

/** What stops the run comes first, and what another try could mend comes last. */
function urgency(error: unknown): number {
  if (!(error instanceof ModelError)) return 2;
  return error.kind === "invalid-reply" ? 0 : 1;
}

export function extractor(model: Model): Pick<Engine, "extract" | "callsFor"> {
  const { settings } = model.connection;
  const provider = PROVIDERS[settings.provider];
  const hasImage = (page: Page) =>
    settings.images === "always" || (settings.images === "auto" && page.origin === "ocr");
  const knownParts = new Map<string, RequestPart[]>();
  const requestPart = (entries: Entry[], fields: Fields): RequestPart => ({
    entries,
    reply: replyShape(entries),
    systemFor: memoize((prompt: Prompt) => {
      const guide = fieldGuide(fields, prompt, new Set(leafNames(entries)));
      return paragraphs(prompt.instructions, REPLY_RULES, DATA_RULE, guide, examplesText(prompt));
    }),
  });
  // A resumed document brings a copy of the fields, so they go by their content.
  const requestPartsOf = (fields: Fields) =>
    remembered(knownParts, JSON.stringify(fields), () => {
      const entries = entriesOf(fields);
      return (settings.output === "json" ? [entries] : splitEntries(entries, provider.limits)).map((some) =>
        requestPart(some, fields),
      );
    });

  const rangesIn = (document: Document) =>
    rangesOf(document, settings.rangeCharacters ?? provider.rangeCharacters, hasImage);

  const extract: Engine["extract"] = async ({ document, fields, prompt, locale, bytes, ...request }) => {
    const ranges = rangesIn(document);
    const partsOf = async (range: Range): Promise<Part[]> => {
      const images: Part[] = [];
      for (const { number, rotation } of range.pictured) {
        const jpeg = await pageImage(await bytes(), number, rotation);
        if (jpeg)
          images.push({
            type: "image_url",
            image_url: { url: `data:image/jpeg;base64,${Buffer.from(jpeg).toString("base64")}` },
          });
      }
      const context = (pages: Page[]) => (pages.length ? [dataPart("CONTEXT", pagesText(pages))] : []);
      const rule: Part[] = ranges.length > 1 ? [{ type: "text", text: RANGE_RULE }] : [];
      return [...rule, ...context(range.before), dataPart("DOCUMENT", range.text), ...context(range.after), ...images];
    };

    const askRange = async (range: Range) => {
      const extractedValues: ExtractedValue[] = [];
      const parts = await partsOf(range);
      const rowCounts = new Map<string, number>();
      for (const { entries, reply, systemFor } of requestPartsOf(fields)) {
        // The columns of a list that is divided among calls can only be joined if each call saw the same rows.
        const counted = entries.filter(({ key }) => rowCounts.has(key));
        const agreeing = counted.reduce(
          (shape, { key }) =>
            shape.refine(
              (data) => [data[key]].flat().length === rowCounts.get(key),
              `${key} must have ${rowCounts.get(key)} rows`,
            ),
          reply,
        );
        const data = await model.ask({
          ...request,
          purpose: "extract",
          system: systemFor(prompt),
          parts,
          reply: agreeing,
          document: document.sha256,
        });
        for (const { key } of entries) rowCounts.set(key, [data[key]].flat().length);
        extractedValues.push(...valuesInReply(entries, data, locale));
      }
      return { range, extractedValues };
    };

    // Every range is finished, and so cached, before one that failed fails the document.
    const settled = await pMap(ranges, (range) => askRange(range).catch((error: unknown) => ({ range, error })), {
      concurrency: RANGES_AT_ONCE,
    });
    const [failed] = settled.filter((part) => "error" in part).sort((a, b) => urgency(b.error) - urgency(a.error));
    if (failed) {
      const { range, error } = failed;
      const isOneOfMany = error instanceof ModelError && ranges.length > 1;
      throw isOneOfMany ? new ModelError(error.kind, `${rangeName(range)}: ${error.message}`) : error;
    }
    const parts = settled.filter((part) => "extractedValues" in part);
    return mergeRanges(document, locale, fields, parts);
  };
  return { extract, callsFor: (document, fields) => rangesIn(document).length * requestPartsOf(fields).length };
}
