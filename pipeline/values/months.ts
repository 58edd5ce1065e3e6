const LANGUAGES = ["en", "de", "fr", "es", "it", "pt", "nl"];

const tables = new Map<string, Map<string, number>>();

function fold(name: string): string {
  return name
    .normalize("NFD")
    .replace(/[\p{M}.]/gu, "")
    .toLowerCase();
}

function monthsIn(language: string): Map<string, number> {
  let table = tables.get(language);
  if (table) return table;
  table = new Map(
    language === "en"
      ? [["sept", 9]]
      : language === "de"
        ? [
            ["mrz", 3],
            ["maerz", 3],
            ["janner", 1],
          ]
        : [],
  );
  // Some languages inflect a month that follows a day, so both forms are listed.
  for (const options of [{ month: "long" }, { month: "short" }, { month: "long", day: "numeric" }] as const) {
    const format = new Intl.DateTimeFormat(language, { ...options, timeZone: "UTC", calendar: "gregory" });
    for (let month = 1; month <= 12; month++) {
      const name = format.formatToParts(Date.UTC(2000, month - 1, 15)).find((part) => part.type === "month")?.value;
      if (name) table.set(fold(name), month);
    }
  }
  tables.set(language, table);
  return table;
}

/** The month (1 to 12) that a word names in the locale's language or a widely used one. */
export function monthNamed(word: string, locale: string): number | undefined {
  const name = fold(word);
  for (const language of [locale.split("-")[0] ?? "en", ...LANGUAGES]) {
    const month = monthsIn(language).get(name);
    if (month) return month;
  }
  return undefined;
}
