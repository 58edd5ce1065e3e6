import { groupBy } from "../../pipeline/base/group-by.ts";
import { excerpt } from "../../pipeline/engines/openai/infer.ts";
import { occurrencesOf } from "../../pipeline/locate/locate.ts";
import type { ParsedDocument } from "../../pipeline/locate/parsed-document.ts";
import { parseDocument } from "../../pipeline/locate/parsed-document.ts";
import { compactText } from "../../pipeline/read/page/compact-text.ts";
import type { Document } from "../../pipeline/read/page/document.ts";
import { pageText } from "../../pipeline/read/page/page-text.ts";
import type { Leaf } from "../../pipeline/records/fields.ts";
import type { Scalar } from "../../pipeline/values/scalar.ts";

/** A value that is printed often, like 0.00, is shown in its first few places. */
const PLACES = 3;
const LINES_AROUND = 1;
const HEADER_REACH = 60;
const LINE_CHARACTERS = 240;

/** The nearest line above that has several cells and no figure, as a table's header has. */
function headerOver({ lines }: ParsedDocument, index: number): number[] {
  const above = lines.slice(Math.max(0, index - HEADER_REACH), index);
  const header = above.findLast(({ phrases }) => phrases.length >= 3 && !phrases.some(({ isValue }) => isValue));
  return header ? [header.index] : [];
}

/**
 * The lines of a document in which these values stand, with their neighbours and, for a list, its header. A document
 * that is short, or has none of the values, is shown from both its ends.
 */
export function relevantLines(
  document: Document,
  locale: string,
  { field, list }: Leaf,
  values: readonly Scalar[],
  characters: number,
): string {
  const whole = compactText(document.pages);
  if (whole.length <= characters) return whole;
  const parsed = parseDocument(document, locale);
  const places = values.flatMap((value) =>
    occurrencesOf(parsed, field, value)
      .slice(0, PLACES)
      .map(({ line, source }) => ({
        first: line.index,
        count: Math.ceil(source.quote.length / Math.max(20, line.phrases.map(({ text }) => text).join(" ").length)),
      })),
  );
  if (!places.length) return excerpt(document, characters);
  const wanted = new Set(
    places.flatMap(({ first, count }) => [
      ...(list === null ? [] : headerOver(parsed, first)),
      ...Array.from({ length: count + 2 * LINES_AROUND }, (_, offset) => first - LINES_AROUND + offset),
    ]),
  );
  const pages = [...groupBy(parsed.lines, ({ page }) => page)].flatMap(([page, all]) => {
    const lines = page.lines.filter((_, place) => wanted.has(all[place]?.index ?? -1));
    if (!lines.length) return [];
    const texts = pageText({ ...page, lines }, 2).split("\n");
    return [`--- Page ${page.number}, in part ---`, ...texts.map((text) => text.slice(0, LINE_CHARACTERS))].join("\n");
  });
  return pages.join("\n");
}
