import pMap from "p-map";
import { ModelError } from "../../../base/errors.ts";
import { remembered } from "../../../base/memo.ts";
import { withMisreadSources } from "../../../locate/misread.ts";
import { parseDocument } from "../../../locate/parsed-document.ts";
import type { Document, Page } from "../../../read/page/document.ts";
import { assertText } from "../../../read/read.ts";
import type { Fields } from "../../../records/fields.ts";
import type { ExtractedValue } from "../../../records/record.ts";
import type { Engine } from "../../engine.ts";
import type { Model } from "../client/model.ts";
import { ImagesRefused } from "../client/model.ts";
import type { Part } from "../client/request.ts";
import { PROVIDERS } from "../client/settings.ts";
import { mergeRanges } from "./merge.ts";
import { imagesOf, systemMessage, userMessage } from "./messages.ts";
import { type Range, rangeName, rangesOf } from "./ranges.ts";
import { type Entry, entriesOf, replyShape, splitEntries } from "./reply-shape.ts";
import { valuesInReply } from "./reply-values.ts";

const RANGES_AT_ONCE = 4;

/** The fields that one call asks for. */
interface RequestPart {
  entries: Entry[];
  reply: ReturnType<typeof replyShape>;
}

/** What stops the run comes first, and what another try could mend comes last. */
function urgency(error: unknown): number {
  if (!(error instanceof ModelError)) return 2;
  return error.kind === "invalid-reply" ? 0 : 1;
}

export function extractor(model: Model): Pick<Engine, "extract" | "callsFor"> {
  const { settings } = model.connection;
  const { reasons } = settings;
  const provider = PROVIDERS[settings.provider];
  const hasImage = (page: Page) =>
    settings.images === "always" || (settings.images === "auto" && page.origin === "ocr");
  const knownParts = new Map<string, RequestPart[]>();
  // A resumed document brings a copy of the fields, so they go by their content.
  const requestPartsOf = (fields: Fields) =>
    remembered(knownParts, JSON.stringify(fields), () => {
      const entries = entriesOf(fields);
      return (settings.output !== "schema" ? [entries] : splitEntries(entries, provider.limits)).map((some) => ({
        entries: some,
        reply: replyShape(some, reasons),
      }));
    });

  const rangesIn = (document: Document) =>
    rangesOf(document, settings.rangeCharacters ?? provider.rangeCharacters, hasImage);

  const extract: Engine["extract"] = async ({ document, fields, prompt, locale, bytes, ...request }) => {
    const ranges = rangesIn(document);
    const say = model.wordingFor(prompt);
    const ownLocale = parseDocument(document, locale).locale;
    const seen: Page[] = [];

    const askWith = async (range: Range, images: Part[]) => {
      if (!images.length) assertText(document.file, document);
      const extractedValues: ExtractedValue[] = [];
      const parts = userMessage(range, images, say);
      const rowCounts = new Map<string, number>();
      for (const { entries, reply } of requestPartsOf(fields)) {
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
          system: systemMessage(fields, entries, { prompt, locale, reasons, say }),
          say,
          parts,
          reply: agreeing,
          document: document.sha256,
        });
        for (const { key } of entries) rowCounts.set(key, [data[key]].flat().length);
        extractedValues.push(...valuesInReply(entries, data, ownLocale));
      }
      if (images.length) seen.push(...range.pictured);
      return { range, extractedValues };
    };
    const askRange = async (range: Range) =>
      askWith(range, model.takesImages() ? await imagesOf(range, bytes) : []).catch((error) =>
        error instanceof ImagesRefused ? askWith(range, []) : Promise.reject(error),
      );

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
    return withMisreadSources(mergeRanges(document, ownLocale, fields, parts), fields, seen);
  };
  return { extract, callsFor: (document, fields) => rangesIn(document).length * requestPartsOf(fields).length };
}
