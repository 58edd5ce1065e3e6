import { remembered } from "../base/memo.ts";

/** What settles the spellings that can be read two ways: 04/05/2026 and 1,250. */
export interface Conventions {
  /** The part that comes first in a date of digits. */
  first: "day" | "month" | "year";
  decimalMark: "point" | "comma";
}

/**
 * A document's own conventions travel with its locale, as private-use subtags: `en-US-x-day-comma`. Further subtags
 * `dates` and `amounts` say that the document contradicts itself about those.
 */
const OWN = /-x-(day|month|year)-(point|comma)((?:-dates|-amounts)*)$/;

const known = new Map<string, Conventions>();

export function conventionsOf(locale: string): Conventions {
  return remembered(known, locale, (): Conventions => {
    const first =
      OWN.exec(locale)?.[1] ??
      new Intl.DateTimeFormat(locale).formatToParts(0).find(({ type }) => type !== "literal")?.type;
    const mark = OWN.exec(locale)?.[2] ?? (new Intl.NumberFormat(locale).format(1.5).includes(",") ? "comma" : "point");
    return {
      first: first === "day" || first === "year" ? first : "month",
      decimalMark: mark === "comma" ? mark : "point",
    };
  });
}

export function withConventions(
  locale: string,
  { first, decimalMark }: Conventions,
  contradicted: readonly ("dates" | "amounts")[] = [],
): string {
  return [locale.replace(/-x-.*/i, ""), "x", first, decimalMark, ...contradicted].join("-");
}

export function hasOwnConventions(locale: string): boolean {
  return OWN.test(locale);
}

export function isContradicted(locale: string, about: "dates" | "amounts"): boolean {
  return OWN.exec(locale)?.[3]?.includes(about) ?? false;
}
