import { memoize, remembered } from "../../../base/memo.ts";
import { parseAmount } from "../../../values/amount.ts";
import { hasCurrency } from "../../../values/currency.ts";
import { findDates } from "../../../values/date.ts";
import { findAmounts } from "../../../values/find-amounts.ts";
import { parseValue } from "../../../values/parse.ts";
import type { ScalarField } from "../../../values/scalar.ts";

type Guess = Pick<ScalarField, "type" | "values" | "format">;

/** A table's column is asked about once for each list that it could belong to. */
const guessesFor = memoize((_texts: readonly string[]) => new Map<string, Guess>());

/** The type that most of a field's printed values have. */
export function guessType(texts: readonly string[], locale: string): Guess {
  return remembered(guessesFor(texts), locale, () => typeOf(texts, locale));
}

function typeOf(texts: readonly string[], locale: string): Guess {
  const mostly = (test: (text: string) => unknown, share = 0.7) => texts.filter(test).length >= share * texts.length;
  if (
    mostly((text) => findDates(text, locale).some(({ start, end }) => start < 12 && end - start > 5 && /\D/.test(text)))
  ) {
    return { type: "date", format: "date" };
  }
  // Ranges, which only a text can hold whole.
  if (mostly((text) => findAmounts(text, locale).filter(({ isUnclear }) => isUnclear).length > 1, 0.3))
    return { type: "text" };
  const isCode = (text: string) => /^(?:0\d+|\d{5,})$|^\d+(?: \d+)+$|^\d+\p{L}+$|^\p{L}\d+$/u.test(text);
  if (mostly((text) => !isCode(text) && parseAmount(text, locale) !== null)) {
    if (mostly((text) => text.includes("%"))) return { type: "number", format: "percent" };
    const isMoney = mostly((text) => hasCurrency(text) || /[.,]\d\d\D*$/.test(text), 0.5);
    return { type: isMoney ? "money" : "number", format: "decimal" };
  }
  if (mostly((text) => /^\S+@\S+\.\S+$/.test(text))) return { type: "text", format: "email" };
  if (mostly((text) => /\d/.test(text) && /^(?:\S+|[\p{Lu}\d*/. -]+)$/u.test(text) && !/\p{L}{4} /u.test(text)))
    return { type: "id" };
  if (mostly((text) => text.length > 1 && parseValue({ type: "boolean" }, text, locale) !== undefined, 1))
    return { type: "boolean" };
  const values = [...new Set(texts)].sort();
  // Only when each value keeps coming back is it likely that no other exists.
  const isClosed =
    values.length <= 5 &&
    values.every((value) => /^\p{L}+$/u.test(value) && texts.filter((text) => text === value).length >= 4);
  return isClosed && values.length > 1 ? { type: "enum", values } : { type: "text" };
}
