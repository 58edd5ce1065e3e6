import { memoize } from "../../../base/memo.ts";
import { isValue, neighbour, type ParsedDocument, type Phrase, perDocument } from "../../../locate/parsed-document.ts";
import { featuresOfColumn, headingsOf, labelBefore } from "../features/context.ts";
import { termsOf } from "../features/wording.ts";
import { columnOf, type Grid, gridsOf, rowByLine } from "../structure/grid.ts";

/** A value, and the label that it stands beside or under. */
export interface Pair {
  label: string;
  text: string;
  /** The heading of the part of the page that it is in. */
  section: string;
}

export interface SeenColumn {
  label: string;
  texts: string[];
  features: string[];
}

export interface SeenTable {
  section: string;
  columns: SeenColumn[];
}

const MAX_LABEL_WORDS = 5;

/** A label as schemas and prompt files list it. */
export function labelText(text: string): string {
  return termsOf(text).join(" ").toLowerCase();
}

function sectionOf(parsed: ParsedDocument, lineIndex: number): string {
  return labelText(headingsOf(parsed)[lineIndex]?.text ?? "");
}

/** One row under a header is usually values under their labels, unless it is priced like a line item. */
const isList = memoize((grid: Grid): boolean => {
  const amounts = grid.rows.flatMap((row) =>
    row.lines.flatMap((line) => line.phrases.flatMap((phrase) => phrase.tokens)),
  );
  return grid.rows.length > 1 || amounts.filter((token) => token.type === "amount").length > 2;
});

/** Every labelled value outside tables. A label without a colon counts before digits, or where it is `known`. */
export function pairsIn(parsed: ParsedDocument, known: (label: string) => boolean): Pair[] {
  const headers = new Set(gridsOf(parsed).flatMap((grid) => (isList(grid) ? grid.header : [])));
  return parsed.lines.flatMap((line) => {
    const row = rowByLine(parsed).get(line);
    if (headers.has(line) || (row && isList(row.grid))) return [];
    return line.phrases.flatMap((phrase) =>
      valuesIn(phrase, known)
        .filter(({ label }) => /\p{L}\p{L}/u.test(label) && label.split(" ").length <= MAX_LABEL_WORDS)
        .map((pair) => ({ ...pair, section: sectionOf(parsed, line.index) })),
    );
  });
}

function valuesIn(phrase: Phrase, known: (label: string) => boolean): Omit<Pair, "section">[] {
  const labelAt = (start: number) => {
    const { terms, pastValue } = labelBefore(phrase, start);
    return pastValue ? "" : terms.join(" ").toLowerCase();
  };
  const colon = /\p{L}[.)]? ?: ?(?!\/\/)(?=\S)/u.exec(phrase.text);
  if (colon)
    return [{ label: labelAt(colon.index + colon[0].length), text: phrase.text.slice(colon.index + colon[0].length) }];
  if (phrase.text.endsWith(":")) return [];

  const isCode = phrase.words.length === 1 && /\d/.test(phrase.text);
  const names = (other: Phrase | undefined): other is Phrase =>
    other !== undefined &&
    !isValue(other) &&
    !/: ?\S/.test(other.text) &&
    (other.text.endsWith(":") || known(labelText(other.text)) || isValue(phrase) || isCode);
  const above = neighbour(phrase.line, phrase, -1, 1);
  const left = phrase.line.phrases[phrase.index - 1];
  if (names(left) && !(above && known(labelText(above.text)) && !known(labelAt(0))))
    return [{ label: labelAt(0), text: phrase.text }];
  if (names(above) && !known(labelText(phrase.text))) return [{ label: labelText(above.text), text: phrase.text }];
  return phrase.tokens
    .filter(
      (token) =>
        token.start > 0 && (token.type === "date" || /[.,]\d\d\D*$/.test(phrase.text.slice(token.start, token.end))),
    )
    .map((token) => ({ label: labelAt(token.start), text: phrase.text.slice(token.start, token.end) }));
}

export const tablesIn = perDocument((parsed): SeenTable[] =>
  gridsOf(parsed)
    .filter(isList)
    .map((grid) => {
      const firstLine = grid.rows[0]?.lines[0];
      const columns = grid.columns.map((column, index) => ({
        label: labelText(column.title),
        texts: grid.rows.flatMap((row) => {
          const phrases = row.lines.flatMap((line) => line.phrases);
          return phrases.find((phrase) => columnOf(grid, phrase) === index)?.text ?? [];
        }),
        features: firstLine ? featuresOfColumn(firstLine, column) : [],
      }));
      const top = (grid.header[0] ?? firstLine)?.index ?? 0;
      const isTitled = top - (headingsOf(parsed)[top]?.line.index ?? -Infinity) <= 2;
      return {
        section: isTitled ? sectionOf(parsed, top) : "",
        columns: columns.filter(({ texts }) => texts.length),
      };
    }),
);
