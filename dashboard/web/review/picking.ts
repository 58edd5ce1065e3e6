import { groupBy } from "../../../pipeline/base/group-by.ts";
import { memoize } from "../../../pipeline/base/memo.ts";
import { lettersAndDigits } from "../../../pipeline/values/characters.ts";
import { scalarText } from "../../../pipeline/values/parse.ts";
import type { Scalar, ScalarField } from "../../../pipeline/values/scalar.ts";
import { isAmount, mustBePrinted } from "../../../pipeline/values/scalar.ts";
import type { Aids, Piece, Place } from "../../views/aids.ts";

/** As a share of the page: how far a click may miss a word, and how far it may move and still be a click. */
const SLACK = 0.006;

/** A value that was pointed at, and where it stands. */
export interface Picked extends Place {
  value: Scalar;
}

const kindOf = ({ type }: ScalarField) => (type === "date" ? "date" : isAmount(type) ? "amount" : null);

/** The pieces that an area touches, each with its words in it. A click takes only the nearest word. */
function wordsIn(
  { pieces }: Aids,
  { page, box: [left, top, right, bottom] }: Place,
): { piece: Piece; words: number[] }[] {
  const [x, y] = [(left + right) / 2, (top + bottom) / 2];
  const isClick = right - left < SLACK && bottom - top < SLACK;
  const words = pieces
    .filter(({ box }) => box[1] <= bottom + SLACK && box[3] >= top - SLACK)
    .filter((piece) => piece.page === page)
    .flatMap((piece) => piece.words.map(([, from, to], index) => ({ piece, index, from, to })));
  const away = ({ piece: { box }, from, to }: (typeof words)[number]) =>
    Math.max(0, from - x, x - to) + Math.max(0, box[1] - y, y - box[3]) + Math.abs((box[1] + box[3]) / 2 - y) / 100;
  const touched = isClick
    ? words
        .sort((a, b) => away(a) - away(b))
        .slice(0, 1)
        .filter((word) => away(word) < 2 * SLACK)
    : words.filter(({ piece: { box }, from, to }) => {
        // Lines that are set close overlap a little.
        const margin = (box[3] - box[1]) / 5;
        return from < right && to > left && box[1] + margin <= bottom && box[3] - margin >= top;
      });
  return [...groupBy(touched, ({ piece }) => piece)].map(([piece, own]) => ({
    piece,
    words: own.map(({ index }) => index),
  }));
}

function placeOf(parts: readonly { piece: Piece; words: number[] }[]): Place {
  const boxes = parts.flatMap(({ piece: { box, words: all }, words }) =>
    words.map((index) => [all[index]?.[1] ?? 0, box[1], all[index]?.[2] ?? 0, box[3]]),
  );
  const edge = (side: number, pick: typeof Math.min) => pick(...boxes.map((box) => box[side] ?? 0));
  return {
    page: parts[0]?.piece.page ?? 1,
    box: [edge(0, Math.min), edge(1, Math.min), edge(2, Math.max), edge(3, Math.max)],
  };
}

const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** What a click or a drag means for a field. A click takes a whole date or amount, one code, or a text after its label. */
export function pickedAt(aids: Aids, field: ScalarField, area: Place): Picked | null {
  const parts = wordsIn(aids, area);
  const [first] = parts;
  if (!first) return null;
  const {
    piece,
    words: [word = 0],
  } = first;
  const found = piece.values.find(
    ([type, , from, to]) => type === kindOf(field) && first.words.some((one) => from <= one && one <= to),
  );
  if (found) return { value: found[1], ...placeOf([{ piece, words: range(found[2], found[3]) }]) };

  const isClick = area.box[2] - area.box[0] < SLACK && area.box[3] - area.box[1] < SLACK;
  const label = piece.words.findLastIndex(([text], index) => index < word && text.endsWith(":"));
  const taken = isClick && field.type === "text" ? [{ piece, words: range(label + 1, piece.words.length - 1) }] : parts;
  const text = taken.flatMap((part) => part.words.map((index) => part.piece.words[index]?.[0])).join(" ");
  return {
    value: field.type === "id" ? text.replace(/^(?:\p{L}+\.?[:#]|#)(?=\S)|[,;.]$/gu, "") : text,
    ...placeOf(taken),
  };
}

/** The table and the column that are pointed at. */
export function columnAt(aids: Aids, area: Place): [table: number, column: number] | null {
  const [table, , column] = wordsIn(aids, area)[0]?.piece.cell ?? [];
  return table === undefined || column === undefined || !aids.tables[table] ? null : [table, column];
}

/** For each row of a table, its value in one column, or null where that is blank. */
export function columnValues({ pieces }: Aids, field: ScalarField, table: number, column: number): (Picked | null)[] {
  const rows = groupBy(
    pieces.filter(({ cell }) => cell?.[0] === table),
    ({ cell }) => cell?.[1],
  );
  return [...rows.values()].map((row) => {
    const own = row.filter(({ cell }) => cell?.[2] === column);
    const [, value = own.map(({ text }) => text).join(" ")] =
      own.flatMap(({ values }) => values).find(([type]) => type === kindOf(field)) ?? [];
    return own.length ? { value, ...placeOf(own.map((piece) => ({ piece, words: [...piece.words.keys()] }))) } : null;
  });
}

const foldedText = memoize(({ pieces }: Aids) => lettersAndDigits(pieces.map(({ text }) => text).join("")));

/** Whether a value that was typed could be in the document. Lines wrap, so a text need only have its words there. */
export function isPrinted(aids: Aids, field: ScalarField, value: Scalar): boolean {
  const kind = kindOf(field);
  if (!aids.isWhole || !mustBePrinted(field)) return true;
  const unsigned = (one: Scalar) => scalarText(one).replace(/^-/, "");
  if (kind)
    return aids.pieces.some(({ values }) =>
      values.some(([type, one]) => type === kind && unsigned(one) === unsigned(value)),
    );
  return scalarText(value)
    .split(" ")
    .every((word) => foldedText(aids).includes(lettersAndDigits(word)));
}
