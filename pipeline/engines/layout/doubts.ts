import { groupBy } from "../../base/group-by.ts";
import { memoize } from "../../base/memo.ts";
import type { Phrase, Token } from "../../locate/parsed-document.ts";
import { wordsAt } from "../../locate/parsed-document.ts";
import { nameWords } from "../../records/fields.ts";
import { namesDebit, sideMarks } from "../../values/amount.ts";
import { hasCurrency } from "../../values/currency.ts";
import type { Picked } from "./choose.ts";
import { labelBefore } from "./features/context.ts";
import { is, isAboutName, parseFeature, termsOf } from "./features/wording.ts";
import type { Knowledge, OwnCues } from "./guessing.ts";
import { goesByWord, isNamed } from "./guessing.ts";
import type { Choice } from "./rank.ts";
import { isInRow } from "./slots.ts";
import { STAMP } from "./structure/address-words.ts";
import { rowByLine } from "./structure/grid.ts";
import { isKnownName } from "./structure/parties.ts";
import { headingsOf } from "./structure/sections.ts";
import { columnOf } from "./structure/table.ts";

/** Words that leave a label's meaning as it is. */
const NEUTRAL = new Set(
  "# NO NR N Nº NUM NUMBER NUMMER NUMÉRO NÚMERO ID REF AMOUNT DUE PAYABLE TO PAY SALES GRAND INVOICE ISSUE ISSUED OF THE AT DE LA DU EN IN ZZGL INCL INKL INC BETRAG MONTANT IMPORTE BEDRAG TOTAL TOTAAL SUMME GESAMT RECHNUNGSBETRAG".split(
    " ",
  ),
);
const DEBIT_SIDE = /(?<!\p{L})(?:debits?|withdrawals?|(?:paid|money) out|soll|af|débits?|cargos?)(?!\p{L})/iu;
const LONE_MARK = /^ ?[CDHS]$/;

/** "Total hours" has the label TOTAL in it, and is no total. */
function hasOtherWords({ leaf }: Picked, { cues, candidate: { span } }: Choice): boolean {
  const known = [...cues.filter(isAboutName).map((cue) => parseFeature(cue)?.term ?? ""), ...nameWords(leaf.name)];
  const words = new Set(known.flatMap(termsOf));
  const { terms } = labelBefore(span.phrases[0], span.start);
  return (
    cues.some((cue) => cue.startsWith(is.label(""))) &&
    terms.some((term) => !words.has(term) && !NEUTRAL.has(term) && !hasCurrency(term))
  );
}

/** "VAT on 600.00  120.00": a base and its tax stand after one label. */
function sharesLabel({ candidate: { span } }: Choice): boolean {
  const [phrase] = span.phrases;
  const label = labelBefore(phrase, span.start).terms.join(" ");
  const isRival = (other: Phrase, { type, start, end, value }: Token) =>
    type === "amount" &&
    value !== span.value &&
    /[.,]\d\d\D*$/.test(other.text.slice(start, end)) &&
    !/^ ?%/.test(other.text.slice(end)) &&
    labelBefore(other, start).terms.join(" ") === label;
  return label !== "" && phrase.line.phrases.some((other) => other.tokens.some((token) => isRival(other, token)));
}

/** What the page says of an amount's side, where the amount came out with no sign. */
function sideOf({ candidate: { span, value } }: Choice): "debit" | "credit" | "plain" | "signed" {
  const [phrase] = span.phrases;
  if (Number(value) <= 0) return "signed";
  const { locale } = phrase.line.parsed;
  if (new RegExp(`(?<!\\p{L})(?:${sideMarks(locale).credit})\\.?$`, "u").test(phrase.text)) return "credit";
  const grid = rowByLine(phrase.line.parsed).get(phrase.line)?.grid;
  const titles = `${grid?.columns[columnOf(grid, phrase)]?.title} ${headingsOf(phrase.line.parsed)[phrase.line.index]?.text}`;
  return DEBIT_SIDE.test(titles) || LONE_MARK.test(phrase.text.slice(span.end)) ? "debit" : "plain";
}

/** The amounts of a list that the page sets on another side than the rest, and that have the same sign all the same. */
const unsignedIn = memoize(({ choices }: Picked): Set<Choice> => {
  const sides = groupBy(
    choices.flatMap((choice) => choice ?? []),
    sideOf,
  );
  const isMixed = sides.has("plain") || (sides.has("debit") && sides.has("credit"));
  const credits = sides.has("signed") ? [] : (sides.get("credit") ?? []);
  return new Set(isMixed ? [...(sides.get("debit") ?? []), ...credits] : []);
});

/** What speaks against a value that stands under its label, or in its column. */
function whyLabelMisleads(picked: Picked, choice: Choice): string | null {
  const { leaf } = picked;
  if (isInRow(leaf))
    return leaf.field.type === "money" && !namesDebit(leaf.name) && unsignedIn(picked).has(choice)
      ? "the page sets it on the other side, and no cue says what sign that gives"
      : null;
  if (leaf.field.synonyms || leaf.field.type === "text") return null;
  if (hasOtherWords(picked, choice)) return "its label has further words, which no cue knows";
  if (leaf.field.type === "id" && choice.cues.includes(is.beforeWords)) return "it may only be mentioned in a sentence";
  return leaf.field.type === "money" && sharesLabel(choice) ? "another amount has the same label" : null;
}

/**
 * A stamp, a slogan or a greeting can take a text's place on a layout that is otherwise the same. So the page has to
 * show in some other way that it is a name.
 */
function whyPlaceMisleads({ leaf }: Picked, { cues, candidate: { span } }: Choice, hasOwnCue: boolean): string | null {
  if (leaf.field.type !== "text" || leaf.list !== null) return null;
  if (STAMP.test(span.text) && !cues.some((cue) => cue.startsWith(is.contains("")))) return "it reads like a stamp";
  const isVouchedFor = hasOwnCue || cues.some(goesByWord) || isKnownName(span.phrases[0].line.parsed, span.text);
  return isVouchedFor ? null : "nothing but its place speaks for it";
}

function whyGuessed(picked: Picked, choice: Choice, knowledge: Knowledge, own: OwnCues): string | null {
  const isLearned = knowledge === "layout" || knowledge === "places";
  if (!isNamed(picked, choice))
    return isLearned ? whyPlaceMisleads(picked, choice, own === "hold") : "no cue was learned for this layout";
  const isTrusted = isLearned && (own === "hold" || (own === "none" && knowledge === "layout"));
  return isTrusted ? null : whyLabelMisleads(picked, choice);
}

/** Why a value is not taken on trust, whatever its cues say. */
export function doubtAbout(picked: Picked, choice: Choice, knowledge: Knowledge, own: OwnCues): string | null {
  const { phrases, start, end } = choice.candidate.span;
  if (picked.leaf.field.type !== "text" && wordsAt(phrases[0], start, end).some(({ isUnsure }) => isUnsure))
    return "OCR was unsure of it.";
  const why = whyGuessed(picked, choice, knowledge, own);
  return why && `That is a guess: ${why}.`;
}
