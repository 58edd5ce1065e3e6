import { distance } from "fastest-levenshtein";
import type { Page } from "../read/page/document.ts";
import { boxAround, textOf, wordsOf } from "../read/page/document.ts";
import type { Fields } from "../records/fields.ts";
import { leavesOf } from "../records/fields.ts";
import type { ExtractedValue, Source } from "../records/record.ts";
import { leafName } from "../records/record.ts";
import { lettersAndDigits } from "../values/characters.ts";
import type { ScalarField } from "../values/scalar.ts";
import { isAmount, mustBePrinted } from "../values/scalar.ts";
import { sourceAt } from "./parsed-document.ts";

const SHORTEST = 4;
const CHARACTERS_PER_SLIP = 10;

const digitsIn = (text: string) => text.replace(/\D/g, "");

/** OCR may have taken a digit for a letter. One figure for another is a different value, which only a person can settle. */
function keepsFigures(read: string, wanted: string): boolean {
  if (digitsIn(read) === digitsIn(wanted)) return true;
  const isLookalike = (character: string, index: number) =>
    character === wanted[index] || /\p{L}/u.test(character + wanted[index]);
  return read.length === wanted.length && read.split("").every(isLookalike);
}

function misreadSource(pages: readonly Page[], field: ScalarField, value: string): Source | null {
  const isFigure = isAmount(field.type) || field.type === "date";
  const fold = (text: string) => (isFigure ? text.toLowerCase().replace(/\s|^\W+|\W+$/g, "") : lettersAndDigits(text));
  const wanted = fold(value);
  if (wanted.length < SHORTEST) return null;
  let best: Source | null = null;
  let slips = Math.ceil(wanted.length / CHARACTERS_PER_SLIP);
  for (const page of pages.filter(({ origin }) => origin === "ocr")) {
    const words = page.lines.flatMap(wordsOf);
    for (const start of words.keys()) {
      for (let end = start + 1; end <= words.length; end++) {
        const run = words.slice(start, end);
        const read = fold(textOf(run));
        if (!read || read.length > wanted.length + slips) break;
        if (read.length < wanted.length - slips || distance(read, wanted) > slips || !keepsFigures(read, wanted))
          continue;
        best = sourceAt(page, boxAround(run), textOf(run));
        slips = distance(read, wanted) - 1;
      }
    }
  }
  return best;
}

/** Gives a source to values that a model read from the pictures of these pages, where OCR's text is a slip away. */
export function withMisreadSources(
  extractedValues: ExtractedValue[],
  fields: Fields,
  pages: readonly Page[],
): ExtractedValue[] {
  if (!pages.length) return extractedValues;
  const leaves = new Map(leavesOf(fields).map(({ name, field }) => [name, field]));
  return extractedValues.map((extracted) => {
    const field = leaves.get(leafName(extracted.path));
    if (extracted.source || extracted.value === null || !field || !mustBePrinted(field)) return extracted;
    return { ...extracted, source: misreadSource(pages, field, extracted.value) };
  });
}
