import type { ScalarField } from "../fields.ts";
import type { Scalar } from "../record.ts";
import { amountToJson, parseAmount, plainDecimal } from "./amount.ts";
import { foldText, lettersAndDigits } from "./characters.ts";
import { parseDate } from "./date.ts";

export const DEFAULT_LOCALE = "en-US";

// Spreadsheets write TRUE and FALSE in their own language.
const TRUE = new Set("true yes y 1 x ✓ ✔ ☑ ☒ ja wahr oui vrai si sí sì sim verdadero vero waar".split(" "));
const FALSE = new Set("false no n 0 ☐ nein falsch non faux falso não nee onwaar".split(" "));

/** A value in the form that Pawl writes it, or undefined if it cannot be read as the field's type. */
export function parseValue(field: ScalarField, raw: Scalar, locale: string): Scalar | undefined {
  const text = scalarText(raw).trim();
  switch (field.type) {
    case "money":
    case "number": {
      const decimal = typeof raw === "number" ? text : parseAmount(text, locale);
      return decimal === null ? undefined : amountToJson(decimal);
    }
    case "date":
      return parseDate(text, locale) ?? undefined;
    case "boolean":
      return TRUE.has(foldText(text)) ? true : FALSE.has(foldText(text)) ? false : undefined;
    case "enum":
      return (
        field.values?.find((value) => foldText(value) === foldText(text)) ??
        field.values?.find((value) => lettersAndDigits(value) === (lettersAndDigits(text) || text))
      );
    case "id":
    case "text":
      return text.normalize("NFC").replace(/\s+/g, " ");
  }
}

/** A value as it stands in a table. */
export function scalarText(value: Scalar): string {
  return typeof value === "number" ? plainDecimal(value) : String(value);
}

export function isBlank(value: unknown): boolean {
  return value === null || value === undefined || (typeof value === "string" && value.trim() === "");
}
