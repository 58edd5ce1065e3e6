import { remembered } from "../base/memo.ts";

type Form = { pattern: RegExp; months: Map<string, number> };

const known = new Map<string, Form[]>();
const escaped = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
const PARTS: Record<string, string> = {
  day: "(?<day>\\d{1,2})",
  year: "(?<year>\\d{4})(?!\\d)",
  month: "(?<month>@)",
  era: "",
};

/** The ways in which a locale spells out a date, with the words between its parts: "2024. március 15.", "15 tháng 3, 2024". */
export function localDateForms(locale: string): Form[] {
  const base = locale.replace(/-x-.*/, "");
  return remembered(known, base, () => {
    const forms = new Map<string, Map<string, number>>();
    for (const month of base.startsWith("en") ? [] : (["long", "short"] as const)) {
      const options = {
        day: "numeric",
        month,
        year: "numeric",
        timeZone: "UTC",
        calendar: "gregory",
        numberingSystem: "latn",
      } as const;
      const format = new Intl.DateTimeFormat(base, options);
      for (let number = 1; number <= 12; number++) {
        const parts = format.formatToParts(Date.UTC(2000, number - 1, 15));
        const source = parts.map(
          ({ type, value }) => PARTS[type] ?? escaped(value).replace(/\s/g, " ?").replace(/['’]/g, "['’]"),
        );
        const name = parts.find(({ type }) => type === "month")?.value.replace(/\s/g, " ") ?? "";
        // What follows the last part is often left off.
        const last = source.findLastIndex((part) => part.startsWith("(?<"));
        const template = `(?<!\\d)${source.slice(0, last + 1).join("")}(?!\\d)(?:${source.slice(last + 1).join("")})?`;
        remembered(forms, template, () => new Map()).set(name.toLowerCase(), number);
      }
    }
    return [...forms].map(([template, months]) => ({
      pattern: new RegExp(
        template.replace("@", () => [...months.keys()].map(escaped).join("|")),
        "giu",
      ),
      months,
    }));
  });
}
