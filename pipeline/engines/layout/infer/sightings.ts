import type { Guide } from "../../../prompts/prompt.ts";
import { nameWords } from "../../../records/fields.ts";
import { isAmount } from "../../../values/scalar.ts";
import { guessType } from "./guess-type.ts";
import { labelText } from "./observations.ts";
/** One printed value, and the field that it would go into. */
export interface Sighting {
  document: number;
  name: string;
  /** The list or object around the field. */
  parent?: { name: string; type: "list" | "object" };
  label: string;
  text: string;
  guide?: Guide;
}

export const snakeCase = (label: string) => nameWords(label).join("_");

export function labelsOf(name: string, guide: Guide): string[] {
  return [nameWords(name.split(".").at(-1) ?? name).join(" "), ...(guide.synonyms ?? [])].map(labelText);
}

export function documentsOf(seen: readonly { document: number }[]): Set<number> {
  return new Set(seen.map(({ document }) => document));
}

/** Whether printed values could be of a guide's type. "From" is a vendor before a name, and not before a date. */
export function fitsType({ type }: Guide, texts: readonly string[], locale: string): boolean {
  const guess = guessType(texts, locale).type;
  if (type === undefined || type === guess || type === "enum") return true;
  if (type === "id") return guess !== "date" && guess !== "money" && texts.some((text) => /\d/.test(text));
  return isAmount(type) ? isAmount(guess) : type === "text" && guess !== "date";
}
