import { amountToJson, parseAmount, plainDecimal } from "./amount.ts";
import { foldText, lettersAndDigits } from "./characters.ts";
import { parseDate } from "./date.ts";
import type { Scalar, ScalarField } from "./scalar.ts";

export const DEFAULT_LOCALE = "en-US";

// Spreadsheets write TRUE and FALSE in their own language.
const TRUE = new Set(
  "true t yes y on checked 1 1.0 x [x] ✓ ✔ ✅ ☑ ☒ ja wahr oui vrai si sí sì sim verdadero vero waar".split(" "),
);
const FALSE = new Set("false f no n off unchecked 0 0.0 [] ☐ nein falsch non faux falso não nee onwaar".split(" "));

/** A value in the form that Pawl writes it, or undefined if it cannot be read as the field's type. */
export function parseValue(field: ScalarField, raw: Scalar, locale: string): Scalar | undefined {
  const text = scalarText(raw).trim();
  switch (field.type) {
    case "money":
    case "number": {
      const decimal = typeof raw === "number" ? text : parseAmount(text, locale, field.type === "money");
      return decimal === null ? undefined : amountToJson(decimal);
    }
    case "date":
      return parseDate(text, locale) ?? undefined;
    case "boolean": {
      const word = foldText(text).replace(/\.$/, "");
      return TRUE.has(word) || FALSE.has(word) ? TRUE.has(word) : undefined;
    }
    case "enum":
      return listedValue(field, text);
    case "id":
    case "text":
      return text.normalize("NFC").replace(/\s+/g, " ");
  }
}

/** `credit_note` is "Credit note", but a sign belongs to its value: A- is not A, and 1.5 is not 15. */
function withoutSeparators(text: string): string {
  return foldText(text).replace(/(?<=\p{L})[-_./]+(?=[\p{L}\d])|(?<=\d)[-_./]+(?=\p{L})|\.$/gu, "");
}

/** The one listed value that a text spells, by the strictest spelling that finds any. */
function listedValue({ values = [], match = "exact" }: ScalarField, text: string): string | undefined {
  if (values.includes(text)) return text;
  for (const spelling of [foldText, withoutSeparators, ...(match === "exact" ? [] : [lettersAndDigits])]) {
    if (!spelling(text)) break;
    const alike = new Set(values.filter((value) => spelling(value) === spelling(text)));
    if (alike.size) return alike.size === 1 ? [...alike][0] : undefined;
  }
  return undefined;
}

/** A value as it stands in a table. */
export function scalarText(value: Scalar): string {
  return typeof value === "number" ? plainDecimal(value) : String(value);
}

export function isBlank(value: unknown): boolean {
  return value === null || value === undefined || (typeof value === "string" && /^[\s\p{Cf}\0]*$/u.test(value));
}
