import type { ParsedLine } from "../../locate/parsed-document.ts";
import type { Prompt } from "../../prompts/prompt.ts";
import { guideFor } from "../../prompts/prompt.ts";
import type { Picked } from "./choose.ts";
import { ownCuesFor } from "./guessing.ts";
import type { Choice } from "./rank.ts";
import { isPrice } from "./structure/table.ts";
import { isCreditNote, NAMES_CREDIT_NOTE } from "./structure/titles.ts";
import { figureOf, isSameSum, totalIn } from "./structure/totals.ts";

/** For rounding. */
const TOLERANCE = 0.025;
/** In lines: how far from the subtotal and the total a charge or a discount is looked for. */
const REACH = 4;

const amountOf = (choice: Choice) => Number(choice.candidate.value);
const lineOf = (choice: Choice) => choice.candidate.span.phrases[0].line;

/** Whether a gap is what some of the amounts around the totals come to, each added or taken off. */
function isPrinted(gap: number, subtotal: Choice, total: Choice): boolean {
  const [from = 0, to = 0] = [lineOf(subtotal).index, lineOf(total).index].sort((a, b) => a - b);
  const { lines } = lineOf(total).parsed;
  const near = [from, to].flatMap((index) => lines.slice(Math.max(0, index - REACH), index + REACH + 1));
  const amounts = [...new Set(near)]
    .flatMap(({ phrases }) => phrases.flatMap(({ tokens }) => tokens))
    .flatMap(({ type, value }) => (type === "amount" ? Math.abs(Number(value)) : []))
    .filter((amount) => amount !== Math.abs(amountOf(total)) && amount !== Math.abs(amountOf(subtotal)));
  const signed = [...new Set(amounts)].flatMap((amount) => [amount, -amount]);
  const makesUp = (rest: number, count: number): boolean =>
    Math.abs(rest) < TOLERANCE || (count > 0 && signed.some((amount) => makesUp(rest - amount, count - 1)));
  return makesUp(gap, 2);
}

/** Whether a line of tax follows an amount, and then their sum. */
function isBeforeTax(choice: Choice): boolean {
  const { parsed, index } = lineOf(choice);
  const below = parsed.lines.slice(index + 1, index + 1 + REACH);
  const priceIn = ({ phrases }: ParsedLine) => figureOf(phrases.findLast(isPrice));
  return below.some(
    (line, place) =>
      totalIn(line) === "sure" &&
      priceIn(line) !== 0 &&
      below.slice(place + 1).some((later) => isSameSum(amountOf(choice) + priceIn(line), priceIn(later))),
  );
}

/** Fields that are named for credit notes, or instructions that speak of them, show that their signs were thought of. */
function expectsCreditNotes(picked: readonly Picked[], prompt: Prompt): boolean {
  return [prompt.instructions ?? "", ...picked.map(({ leaf }) => leaf.name)].some((text) =>
    NAMES_CREDIT_NOTE.test(text),
  );
}

/** What speaks against an invoice's total on any layout. The default guides tell which fields are its subtotal, tax and total. */
export function doubtAboutTotal(
  picked: readonly Picked[],
  prompt: Prompt,
  defaults: Prompt,
): { choice: Choice; why: string } | null {
  const [subtotal, tax, total] = ["subtotal", "tax", "total"].map((name) =>
    picked.find(
      ({ leaf }) =>
        leaf.list === null && leaf.field.type === "money" && guideFor(defaults, leaf) === defaults.fields[name],
    ),
  );
  const [net, taxed, choice] = [subtotal?.choices[0], tax?.choices[0], total?.choices[0]];
  if (!total || !choice) return null;
  if (amountOf(choice) > 0 && isCreditNote(lineOf(choice).parsed) && !expectsCreditNotes(picked, prompt))
    return { choice, why: "But this is a credit note, and the amount has no sign." };
  if (isBeforeTax(choice) && ownCuesFor(total, choice, prompt, defaults) !== "hold")
    return { choice, why: "But a tax is added to it further down." };
  if (!net || !tax) return null;
  const gap = amountOf(choice) - amountOf(net) - (taxed ? amountOf(taxed) : 0);
  const others = picked.flatMap((one) =>
    one.leaf.list === null && one.leaf.field.type === "money" && ![subtotal, tax, total].includes(one)
      ? (one.choices[0] ?? [])
      : [],
  );
  // With no tax found, an amount that is printed and that no field took may well be the tax.
  const mayBeTax = !taxed && gap > TOLERANCE && !others.some((other) => amountOf(other) !== 0);
  return mayBeTax || !isPrinted(gap, net, choice)
    ? { choice, why: "But the subtotal and the tax do not come to it." }
    : null;
}
