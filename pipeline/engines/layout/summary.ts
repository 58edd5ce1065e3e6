import { overlapShare } from "../../base/clustering.ts";
import { groupBy } from "../../base/group-by.ts";
import type { Fields } from "../../records/fields.ts";
import { type ExtractedValue, pathText } from "../../records/record.ts";
import { squeezed } from "../../retrieval/claims.ts";
import { type Passage, sentencesOf } from "../../retrieval/passages.ts";
import { stemsWithout } from "../../retrieval/words.ts";
import type { Point, SummaryRequest } from "../requests.ts";
import { extractByLayout } from "./extract.ts";

const POINTS_FOR_ONE_DOCUMENT = 6;
const MIN_POINTS_EACH = 2;
/** Shorter words are mostly grammar, in any language that has spaces. */
const MIN_STEM = 4;
const NO_FILLER = new Set<string>();

/** The sentences and rows that have most of a document's recurring words, without two that say the same. */
function centralPoints(passages: readonly { passage: Passage; number: number }[], count: number): Point[] {
  const units = passages.flatMap(({ passage: { table, text }, number }) =>
    (table
      ? table.rows.filter(({ cells }) => cells.length).map((row) => row.text)
      : text.split("\n").flatMap(sentencesOf)
    ).map((quote) => ({
      quote,
      number,
      header: table?.header.at(-1),
      stems: new Set(stemsWithout(NO_FILLER, quote).filter((stem) => stem.length >= MIN_STEM && !/\d/.test(stem))),
    })),
  );
  const uses = groupBy(
    units.flatMap(({ stems }) => [...stems]),
    (stem) => stem,
  );
  const worth = ({ stems, quote }: (typeof units)[number], place: number) => {
    const weight =
      [...stems].reduce((sum, stem) => sum + Math.log(1 + (uses.get(stem)?.length ?? 0)), 0) /
      Math.sqrt(stems.size + 3);
    return weight * (/\d/.test(quote) ? 1.3 : 1) * (place === 0 ? 1.5 : 1) * (quote.endsWith(":") ? 0.3 : 1);
  };
  const chosen = new Set<(typeof units)[number]>();
  for (const { unit } of units
    .map((one, place) => ({ unit: one, worth: worth(one, place) }))
    .sort((a, b) => b.worth - a.worth)) {
    if (
      chosen.size < count &&
      unit.stems.size &&
      [...chosen].every((other) => overlapShare(other.stems, unit.stems) < 0.8)
    )
      chosen.add(unit);
  }
  return units
    .filter((unit) => chosen.has(unit))
    .map(({ quote, number, header }) => ({
      path: [],
      text: header ? `${quote} (${header})` : quote,
      quotes: [quote, ...(header ? [header] : [])].map((text) => ({ passage: number, quote: text })),
      calculations: [],
    }));
}

/** Fills a shape as extraction would: a field from the document that is surest of it, and a list from all of them. */
async function fieldPoints({ documents, passages, prompt, locale }: SummaryRequest, fields: Fields): Promise<Point[]> {
  const best = new Map<string, { extracted: ExtractedValue; point: Point }>();
  let firstRow = 0;
  for (const document of await documents()) {
    const extractedValues = extractByLayout(document, fields, prompt, locale);
    for (const extracted of extractedValues) {
      const { source, value } = extracted;
      if (!source || value === null) continue;
      const index = passages.findIndex(
        ({ sha256, page, text }) =>
          sha256 === document.sha256 && page === source.page && squeezed(text).includes(squeezed(source.quote)),
      );
      const path = extracted.path.map((step) => (typeof step === "number" ? firstRow + step : step));
      const point = { path, text: value, quotes: [{ passage: index + 1, quote: source.quote }], calculations: [] };
      if (extracted.confidence > (best.get(pathText(path))?.extracted.confidence ?? -1))
        best.set(pathText(path), { extracted, point });
    }
    firstRow += extractedValues.length;
  }
  return [...best.values()].map(({ point }) => point);
}

export async function summarizeByLayout(request: SummaryRequest): Promise<Point[]> {
  if (request.fields) return fieldPoints(request, request.fields);
  const byFile = groupBy(
    request.passages.map((passage, index) => ({ passage, number: index + 1 })),
    ({ passage }) => passage.file,
  );
  const count = Math.max(MIN_POINTS_EACH, Math.ceil(POINTS_FOR_ONE_DOCUMENT / byFile.size));
  return [...byFile.values()].flatMap((passages) => centralPoints(passages, count));
}
