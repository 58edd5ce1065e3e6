import type { ParsedDocument, Phrase } from "../../../locate/parsed-document.ts";
import { neighbour } from "../../../locate/parsed-document.ts";
import { CAPTION, HAS_LEGAL_FORM, LEGAL_FORM, NOT_A_NAME, POSTCODE, SALUTATION, STAMP } from "./address-words.ts";
import { isPrice, linesUp } from "./table.ts";
import { isTitle } from "./titles.ts";
/** A name with a postal address. */
export interface Address {
  /** The name runs from the start of this phrase to `end`. */
  phrase: Phrase;
  end: number;
  /** From the top to the line with the postcode. An address on one line has only that. */
  block: Phrase[];
  /** What stands directly over the block. */
  above: Phrase | undefined;
}

const MOST_LINES = 7;
const LONGEST_LINE = 200;
/** In line heights. */
const REACH = { line: 1, caption: 2.5 };
const SEPARATOR = new RegExp(` [·•∙|*/–-] |, (?!${LEGAL_FORM})`, "u");
/** Where no mark parts the name from the street, its legal form does. */
const UP_TO_LEGAL_FORM = new RegExp(
  String.raw`^(?:[^\s\d:]+ ){1,5}${LEGAL_FORM}(?: & Co\.?(?: KG)?)?(?= \p{Lu}\D+ \d| \d)`,
  "u",
);

const isCaption = ({ text }: Phrase) =>
  text.endsWith(":") || Object.values(CAPTION).some((one) => one.test(text) && !/: ./.test(text));

/** Where the name ends in "Name · Street 1 · 12345 Town". */
function endOfNameInLine({ text }: Phrase): number | null {
  const [name = "", ...others] = text.split(SEPARATOR);
  // A bank's line at the foot of a letter has as many parts, and numbers too.
  const town = others
    .slice(0, 4)
    .findIndex((_, index) => index > 0 && POSTCODE.test(others.slice(index - 1, index + 1).join(", ")));
  const street = others.slice(0, Math.max(0, town)).join(" ");
  if (/\d/.test(street) && !/\d{4} ?\d{3}/.test(street) && !/:|^\d|\d\p{L}?$/u.test(name)) return name.length;
  return /\d{4,5} \p{Lu}/u.test(text) ? (UP_TO_LEGAL_FORM.exec(text)?.[0].length ?? null) : null;
}

function blockEndingAt(last: Phrase): Phrase[] {
  const block = [last];
  for (let top = last; block.length < MOST_LINES; block.unshift(top)) {
    const next = neighbour(top.line, top, -1, REACH.line);
    const isPart =
      next &&
      next.text.length <= LONGEST_LINE &&
      linesUp(next, top) &&
      !isCaption(next) &&
      /\p{L}/u.test(next.text) &&
      !isPrice(next) &&
      !STAMP.test(next.text);
    if (!isPart || POSTCODE.test(next.text) || endOfNameInLine(next) !== null || isTitle(next.text)) break;
    top = next;
  }
  return block;
}

const mayBeName = ({ text }: Phrase) => /\p{L}{3}/u.test(text) && !NOT_A_NAME.test(text) && !SALUTATION.test(text);

function addressEndingAt(last: Phrase): Address[] {
  const withAbove = (phrase: Phrase, end: number, block: Phrase[]) => {
    const [top = phrase] = block;
    return [{ phrase, end, block, above: neighbour(top.line, top, -1, REACH.caption) }];
  };
  const end = endOfNameInLine(last);
  if (end !== null) return withAbove(last, end, [last]);
  if (!POSTCODE.test(last.text)) return [];
  const lines = blockEndingAt(last);
  // A letterhead's name is often set apart from its street.
  const over = lines.length === 2 && lines[0] ? neighbour(lines[0].line, lines[0], -1, REACH.caption) : undefined;
  const block = over && HAS_LEGAL_FORM.test(over.text) && endOfNameInLine(over) === null ? [over, ...lines] : lines;
  // The street comes between, unless it shares the postcode's line.
  const names = block.slice(0, /^\D*\d.*, .*\d{4}/.test(last.text) ? -1 : -2).filter(mayBeName);
  const name = names.find(({ text }) => HAS_LEGAL_FORM.test(text)) ?? names[0];
  return name ? withAbove(name, name.text.length, block) : [];
}

/** Those on the first page and the last, where letters and invoices have them. */
export function addressesIn({ lines }: ParsedDocument): Address[] {
  const pages = [lines[0]?.page, lines.at(-1)?.page];
  return lines
    .filter(({ page }) => pages.includes(page))
    .flatMap(({ phrases }) =>
      phrases.filter(({ text }) => text.length <= LONGEST_LINE && /\d{4}|\d[A-Z]/.test(text)).flatMap(addressEndingAt),
    );
}
