import { groupBy } from "../../pipeline/base/group-by.ts";
import type { Alternative } from "../../pipeline/engines/layout/alternatives.ts";
import { alternativesFor } from "../../pipeline/engines/layout/alternatives.ts";
import { gridsOf } from "../../pipeline/engines/layout/structure/grid.ts";
import { columnOf, titlesOf } from "../../pipeline/engines/layout/structure/table.ts";
import type { Phrase, Token } from "../../pipeline/locate/parsed-document.ts";
import { parseDocument, sourceAt, wordsAt } from "../../pipeline/locate/parsed-document.ts";
import type { Prompt } from "../../pipeline/prompts/prompt.ts";
import type { Document } from "../../pipeline/read/page/document.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import type { Source } from "../../pipeline/records/record.ts";
import type { Target } from "../../pipeline/rules/validate.ts";
import { amountToJson } from "../../pipeline/values/amount.ts";
import type { Scalar } from "../../pipeline/values/scalar.ts";
import { mustBePrinted } from "../../pipeline/values/scalar.ts";

const ALTERNATIVES = 6;
/** Past this, a document is more than a browser should be sent word by word. */
const MOST_WORDS = 40_000;

export type Place = Pick<Source, "page" | "box">;

/** A piece of a page's text that can be pointed at. */
export interface Piece extends Place {
  text: string;
  /** Its words, each with its left and right edge. */
  words: [text: string, left: number, right: number][];
  /** The dates and amounts in it, each with its first and last word. */
  values: [type: Token["type"], value: Scalar, first: number, last: number][];
  /** The table, row and column that it is in. */
  cell?: [table: number, row: number, column: number];
}

/** What lets a person fill in a record by pointing. */
export interface Aids {
  /** In reading order. */
  pieces: Piece[];
  /** Each table's headers. One that goes on over several pages is one. */
  tables: string[][];
  /** By the names of the fields outside lists. */
  alternatives: Record<string, Alternative[]>;
  /** False if the document is too long for all its pieces to be here. */
  isWhole: boolean;
}

function pieceOf(phrase: Phrase, cell: Piece["cell"]): Piece {
  const { line, text, words, tokens } = phrase;
  const { page, box } = sourceAt(line.page, phrase, "");
  return {
    page,
    box,
    text,
    cell,
    words: words.map((word) => {
      const [left, , right] = sourceAt(line.page, word, "").box;
      return [word.text, left, right];
    }),
    values: tokens.map(({ type, value, start, end }) => {
      const places = wordsAt(phrase, start, end).map((word) => words.indexOf(word));
      return [type, type === "amount" ? amountToJson(value) : value, places[0] ?? 0, places.at(-1) ?? 0];
    }),
  };
}

export function aidsFor(document: Document, { fields, locale }: Target, prompt: Prompt): Aids {
  const parsed = parseDocument(document, locale);
  const tables = [...groupBy(gridsOf(parsed), (grid) => (grid.header.length ? titlesOf(grid) : grid)).values()];
  const cells = new Map(
    tables.flatMap((parts, table) =>
      parts
        .flatMap(({ rows }) => rows)
        .flatMap(({ grid, lines }, row) =>
          lines.flatMap(({ phrases }) =>
            phrases.map((phrase): [Phrase, Piece["cell"]] => [phrase, [table, row, columnOf(grid, phrase)]]),
          ),
        ),
    ),
  );
  const phrases = parsed.lines.flatMap((line) => line.phrases);
  const words = phrases.reduce((sum, phrase) => sum + phrase.words.length, 0);
  const sent = phrases.slice(0, Math.ceil((phrases.length * MOST_WORDS) / Math.max(1, words)));
  const isWhole = sent.length === phrases.length;
  const leaves = leavesOf(fields).filter(({ list, field }) => list === null && mustBePrinted(field));
  return {
    pieces: sent.map((phrase) => pieceOf(phrase, cells.get(phrase))),
    // Half a table would fill half a list.
    tables: isWhole ? tables.map(([first]) => first?.columns.map(({ title }) => title) ?? []) : [],
    alternatives: Object.fromEntries(
      leaves.map((leaf) => [leaf.name, alternativesFor(parsed, leaf, prompt, ALTERNATIVES)]),
    ),
    isWhole,
  };
}
