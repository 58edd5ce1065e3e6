import { parseCue, UNCONDITIONAL } from "../../../prompts/cues.ts";

/** Features that end in a term: one or more words, where 9 stands for any digit. */
const TERM_FEATURES = {
  label: "after the label",
  wholeLabel: "after the exact label",
  firstLabelled: "the first value labelled",
  lastLabelled: "the last value labelled",
  heading: "under the heading",
  wholeHeading: "under the exact heading",
  column: "in the column",
  wholeColumn: "in the exact column",
  columnTotal: "the total of the column",
  table: "in a table that has the column",
  section: "in the section",
  beside: "beside",
  rightAfter: "right after",
  rightBefore: "right before",
  below: "below a line with",
  belowStart: "below a line that starts with",
  belowEnd: "below a line that ends with",
  above: "above a line with",
  aboveStart: "above a line that starts with",
  wellBelow: "a few lines below",
  wellAbove: "a few lines above",
  starts: "starting with",
  ends: "ending with",
  contains: "containing",
  lastLine: "ending on a line with",
  firstLine: "starting on a line with",
  wrapsAfter: "wrapped after",
  wrapsBefore: "wrapped before",
  firstWith: "on the first line that has",
  negativeBy: "made negative by the word",
  negativeIn: "made negative by the column",
} as const;

/** Features about form and position alone. */
const PLAIN_STATEMENTS = {
  anywhere: UNCONDITIONAL,
  firstPage: "on the first page",
  lastPage: "on the last page",
  topLine: "on the first line",
  secondLine: "on the second line",
  topLines: "within the first 3 lines",
  upperLines: "within the first 8 lines",
  topThird: "in the top third of its page",
  middleThird: "in the middle third of its page",
  bottomThird: "in the bottom third of its page",
  leftSide: "on the left of the page",
  rightSide: "on the right of the page",
  centred: "centred",
  sender: "the name in the address of the sender",
  recipient: "the name in the address of the recipient",
  alignedAbove: "aligned with the line above",
  belowColon: "below a line with a colon",
  aboveColon: "above a line with a colon",
  belowComma: "below a line with a comma",
  aboveComma: "above a line with a comma",
  belowWords: "below a line without digits",
  aboveWords: "above a line without digits",
  belowContact: "below a phone number or a web address",
  aboveContact: "above a phone number or a web address",
  belowLongNumber: "below a long number",
  aboveLongNumber: "above a long number",
  beforeCode: "followed by a code",
  inCode: "joined to a code",
  hasContact: "written with a phone number or a web address",
  hasLongNumber: "written with a long number",
  skipsWords: "wrapped past other words",
  firstLineDigits: "written with digits on its first line",
  firstLineComma: "written with a comma on its first line",
  lastLinePlain: "written without digits or commas on its last line",
  mostlyDigits: "mostly digits",
  hasComma: "written with a comma",
  largeType: "in large type",
  lineStart: "at the start of its line",
  lineEnd: "at the end of its line",
  afterColon: "after a colon",
  unlabelled: "without a label",
  pastValue: "separated from its label by another value",
  midPhrase: "begun in mid-phrase",
  cutShort: "cut off before its phrase ends",
  firstPart: "the first of several parts on its line",
  beforeWords: "followed by words or a date",
  beforeBracket: "followed by a bracket",
  blockStart: "at the top of its block",
  blockEnd: "at the bottom of its block",
  severalLines: "spread over several lines",
  twoLines: "two lines long",
  manyLines: "five or more lines long",
  severalPhrases: "spread over a wide gap",
  oneWord: "a single word",
  manyWords: "more than 6 words long",
  hasDigit: "written with digits",
  hasLetter: "written with letters",
  hasColon: "written with a colon",
  capitals: "in capitals",
  openBracket: "left with an unmatched bracket",
  longCode: "more than 9 characters long",
  shortCode: "under 4 characters long",
  first: "the first of its type",
  last: "the last of its type",
  largest: "the largest of its type",
  secondLargest: "the second largest of its type",
  smallest: "the smallest of its type",
  largestInLine: "the largest on its line",
  repeated: "repeated elsewhere",
  oftenRepeated: "repeated three times or more",
  zero: "zero",
  negative: "negative",
  whole: "a whole number",
  cents: "written with two decimals",
  currency: "written with a currency",
  sum: "the sum of amounts above it",
  columnSum: "the sum of a column above it",
  addend: "part of a sum below it",
  difference: "the difference of two amounts below it",
  remainder: "the difference of two amounts above it",
  product: "the product of two numbers in its row",
  factor: "a factor of another number in its row",
  rangeStart: "the start of a range",
  rangeEnd: "the end of a range",
  afterPlace: "written after a place and a comma",
  withTime: "next to a time of day",
  inTable: "in a table row",
  inHeader: "in the header of a table",
  inPricedRow: "in a table row with a price",
  rowTop: "on the first line of its row",
  partOfCell: "only part of its table cell",
  notWrapped: "carried on past a line that is not full",
  firstColumn: "in the first column",
  lastColumn: "in the last column",
  widestColumn: "in the column with the most text",
  carried: "printed once for several rows",
  carriedDoubtfully: "carried over in a column that is seldom blank",
  groupHeading: "in the heading of its group of rows",
  aboveTable: "above its table",
  negated: "made negative",
  negativeByMark: "made negative by a column of signs",
} as const;

const SHAPE = "shaped like";
const INTERNED_LIMIT = 100_000;

/** Equal features share one string: a document holds tens of thousands of them. */
function interned(opening: string): (term: string) => string {
  const known = new Map<string, string>();
  return (term) => {
    let feature = known.get(term);
    if (feature === undefined) {
      if (known.size >= INTERNED_LIMIT) known.clear();
      feature = `${opening} ${term}`;
      known.set(term, feature);
    }
    return feature;
  };
}

type TermFeatures = Record<keyof typeof TERM_FEATURES, (term: string) => string>;

/** Everything that the layout engine can observe about a candidate, in the words of a cue. */
export const is = {
  ...PLAIN_STATEMENTS,
  ...(Object.fromEntries(
    Object.entries(TERM_FEATURES).map(([key, opening]) => [key, interned(opening)]),
  ) as TermFeatures),
  shaped: interned(SHAPE),
};

const OPENINGS = Object.values(TERM_FEATURES).sort((a, b) => b.length - a.length);
const PLAIN = new Set<string>(Object.values(PLAIN_STATEMENTS));

/** A text's words in capitals, with digits as 9s and the few signs that labels use. */
export function termsOf(text: string): string[] {
  const terms: string[] = text.toUpperCase().match(/[\p{L}\p{M}]+|\d+(?:[.,]\d+)*|[#%&@\p{Sc}]/gu) ?? [];
  // In place, since this runs for every phrase and span.
  terms.forEach((term, index) => {
    if (isNumberTerm(term)) terms[index] = numberTerm(term);
  });
  return terms;
}

export function isNumberTerm(term: string): boolean {
  return term.charCodeAt(0) >= 48 && term.charCodeAt(0) <= 57;
}

function numberTerm(digits: string): string {
  return /[.,]/.test(digits) ? "9.99" : "9".repeat(Math.min(digits.length, 8));
}

/** `INV-0042` is shaped like `A-9`. */
export function shapeOf(text: string): string {
  return text.replace(/[\p{L}\p{M}]+/gu, "A").replace(/\d+/g, "9");
}

/** The feature as the engine spells it, and the term in it; or null for prose that only a model can follow. */
export function parseFeature(feature: string): { feature: string; term: string | null } | null {
  const tidy = feature.trim().replace(/\s+/g, " ");
  const lower = tidy.toLowerCase();
  if (PLAIN.has(lower)) return { feature: lower, term: null };
  if (lower.startsWith(`${SHAPE} `)) return { feature: is.shaped(shapeOf(tidy.slice(SHAPE.length + 1))), term: null };
  const opening = OPENINGS.find((candidate) => lower.startsWith(`${candidate} `));
  if (!opening) return null;
  const rest = tidy.slice(opening.length + 1);
  const term = termsOf(rest).join(" ") || rest;
  return { feature: `${opening} ${term}`, term };
}

/** A cue may name several terms, as in "after the label TOTAL | SUMME". It is then one cue for each. */
export const namesSeveral = (cue: string) => cue.includes(" | ");

/** The weight of each feature that a guide's cues make. A later cue beats an earlier one. */
export function weightsOf(cues: readonly string[]): Map<string, number> {
  const weights = new Map<string, number>();
  for (const { feature, weight } of cues.map(parseCue)) {
    const [first = "", ...others] = feature.split(" | ");
    const understood = parseFeature(first);
    if (!understood) continue;
    weights.set(understood.feature, weight);
    const opening = understood.term && understood.feature.slice(0, -understood.term.length);
    for (const other of opening ? others : []) weights.set(opening + termsOf(other).join(" "), weight);
  }
  return weights;
}

/** Every form of cue that the engine understands, with X for a term. */
export const FEATURE_FORMS = [...[...Object.values(TERM_FEATURES), SHAPE].map((opening) => `${opening} X`), ...PLAIN];

const NAMING = (
  ["label", "wholeLabel", "heading", "wholeHeading", "column", "wholeColumn", "columnTotal"] as const
).map((key) => `${TERM_FEATURES[key]} `);

/** Whether it goes by what the page calls a value, which holds wherever on the page that stands. */
export function isAboutName(feature: string): boolean {
  return !PLAIN.has(feature) && NAMING.some((opening) => feature.startsWith(opening));
}

const NEARBY = (["beside", "below", "above", "wellBelow", "wellAbove"] as const).map((key) => `${TERM_FEATURES[key]} `);

/** Whether it asks only that some word be in the neighbourhood, as against a label, a heading or a number's form. */
export function isAboutNearbyWord(feature: string): boolean {
  return NEARBY.some((opening) => feature.startsWith(opening) && !isNumberTerm(feature.slice(opening.length)));
}
