import Big from "big.js";
import { z } from "zod";
import { parseAmount } from "../values/amount.ts";
import { plainCharacters } from "../values/characters.ts";
import type { Passage } from "./passages.ts";

export const citationSchema = z.object({ file: z.string(), page: z.number(), quote: z.string() });
export type Citation = z.infer<typeof citationSchema>;

/** Passages count from 1. */
const quoteSchema = z.object({ passage: z.number(), quote: z.string() });

const calculationSchema = z.object({
  operation: z.enum(["add", "subtract", "multiply", "divide", "average", "percent_of", "percent_change"]),
  /** Numbers as they are printed in the quotes, or `#1` for the result of the first calculation. */
  operands: z.array(z.string()),
});

/** Something that an engine says, with what it rests on. Nothing of it is believed until `verify` has seen it. */
export const claimSchema = z.object({
  quotes: z.array(quoteSchema),
  calculations: z.array(calculationSchema),
  text: z.string(),
});
export type Claim = z.infer<typeof claimSchema>;

export interface Verified {
  text: string;
  citations: Citation[];
  /** Why it is not supported. They quote nothing, so they can be logged. */
  faults: string[];
}

const RESULT = /\{(\d+)\}/g;
const NUMBER = /\d+(?:[.,]\d+)*/g;

export const squeezed = (text: string) => plainCharacters(text).replace(/[\s|]/g, "");

/** The passage's own spelling of a quote, whatever was done to its spaces, its dashes or a table's bars. */
function exactQuote(text: string, quote: string): string | null {
  const [wanted, offsets] = [squeezed(quote), [] as number[]];
  let whole = "";
  for (let index = 0; index < text.length; index++) {
    const piece = squeezed(text.charAt(index));
    whole += piece;
    offsets.push(...Array.from(piece, () => index));
  }
  if (!/[\p{L}\d]/u.test(wanted)) return null;
  for (let at = whole.indexOf(wanted); at >= 0; at = whole.indexOf(wanted, at + 1)) {
    const [start = 0, end = 0] = [offsets[at], (offsets[at + wanted.length - 1] ?? 0) + 1];
    // "496" is no quote from "1,496.5".
    const cutsNumber =
      (/^\d/.test(wanted) && /\d[.,]?$/.test(text.slice(0, start))) ||
      (/\d$/.test(wanted) && /^[.,]?\d/.test(text.slice(end)));
    if (!cutsNumber) return text.slice(start, end);
  }
  return null;
}

function numbersIn(text: string, locale: string): string[] {
  return (plainCharacters(text).match(NUMBER) ?? []).map((printed) => parseAmount(printed, locale) ?? printed);
}

function rounded(result: Big | null | undefined): Big | undefined {
  return result?.abs().lt(1) ? result.prec(3) : result?.round(2);
}

function calculate({ operation }: z.infer<typeof calculationSchema>, operands: Big[]): Big | null {
  const [first, second] = operands;
  if (!first || !second) return null;
  const sum = operands.reduce((total, operand) => total.plus(operand));
  if (operation === "add") return sum;
  if (operation === "average") return sum.div(operands.length);
  if (operation === "multiply") return operands.reduce((product, operand) => product.times(operand));
  if (operation === "subtract") return operands.reduce((rest, operand) => rest.minus(operand));
  if (operands.length > 2 || (operation === "percent_change" ? first : second).eq(0)) return null;
  if (operation === "percent_change") return second.minus(first).div(first.abs()).times(100);
  return first.div(second).times(operation === "percent_of" ? 100 : 1);
}

/** Checks that each quote is in its passage, and that each number is in a quote or comes from ones that are. */
export function verify(
  claim: Claim,
  passages: readonly Pick<Passage, "file" | "page" | "text">[],
  locale: string,
): Verified {
  const faults: string[] = [];
  const citations = claim.quotes.flatMap(({ passage: number, quote }, index) => {
    const passage = passages[number - 1];
    const exact = passage && exactQuote(passage.text, quote);
    if (!exact) faults.push(`Quote ${index + 1} is not in passage ${number}.`);
    return passage && exact ? { file: passage.file, page: passage.page, quote: exact } : [];
  });
  if (!claim.quotes.length) faults.push("It cites nothing.");
  const quoted = new Set(citations.flatMap(({ quote }) => numbersIn(quote, locale)));

  const results: (Big | null)[] = [];
  for (const [index, calculation] of claim.calculations.entries()) {
    const operands = calculation.operands.flatMap((operand) => {
      if (/^#\d+$/.test(operand)) return results[Number(operand.slice(1)) - 1] ?? [];
      const value = parseAmount(operand, locale);
      return value !== null && numbersIn(operand, locale).every((number) => quoted.has(number)) ? new Big(value) : [];
    });
    const result = operands.length === calculation.operands.length ? calculate(calculation, operands) : null;
    if (!result)
      faults.push(
        `Calculation ${index + 1} needs two or more numbers that are in the quotes, and no division by zero.`,
      );
    results.push(result);
  }
  // The engine writes {1} where a result goes, and code fills it in.
  const resultAt = (number: string) => results[Number(number) - 1];
  const text = claim.text.replace(RESULT, (mark, number) => rounded(resultAt(number))?.toFixed() ?? mark);
  const written = claim.text.replace(RESULT, (mark, number) => (resultAt(number) ? " " : mark));
  const isComputed = (value: string) =>
    results.some(
      (result) =>
        result
          ?.abs()
          .round(value.split(".")[1]?.length ?? 0)
          .toFixed() === value,
    );
  const unsupported = numbersIn(written, locale).filter((value) => !quoted.has(value) && !isComputed(value));
  if (unsupported.length)
    faults.push(`${unsupported.length} of its numbers are in no quote, and are no calculation's result.`);
  return { text, citations, faults };
}
