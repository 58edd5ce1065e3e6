const LANGUAGES = ["en", "de", "fr", "es", "it", "pt", "nl"];

const OTHER_SPELLINGS = new Map([
  ["en", Object.entries({ sept: 9 })],
  ["de", Object.entries({ mrz: 3, maerz: 3, janner: 1 })],
]);

const tables = new Map<string, Map<string, number>>();
const weekdays = new Map<string, string[]>();

const languagesFor = (locale: string) => [locale.split("-")[0] ?? "en", ...LANGUAGES];

function fold(name: string): string {
  return name
    .normalize("NFD")
    .replace(/[\p{M}.]/gu, "")
    .toLowerCase();
}

function monthsIn(language: string): Map<string, number> {
  let table = tables.get(language);
  if (table) return table;
  table = new Map(OTHER_SPELLINGS.get(language));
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
  for (const language of languagesFor(locale)) {
    const month = monthsIn(language).get(name);
    if (month) return month;
  }
  return undefined;
}

function weekdaysIn(language: string): string[] {
  let names = weekdays.get(language);
  if (!names) {
    names = (["long", "short"] as const).flatMap((weekday) => {
      const format = new Intl.DateTimeFormat(language, { weekday, timeZone: "UTC" });
      return [1, 2, 3, 4, 5, 6, 7].map((day) => fold(format.format(Date.UTC(2000, 0, day))));
    });
    weekdays.set(language, names);
  }
  return names;
}

/** Whether a word is the name of a weekday, or the start of one. */
export function isWeekday(word: string, locale: string): boolean {
  const start = fold(word);
  return languagesFor(locale).some((language) => weekdaysIn(language).some((name) => name.startsWith(start)));
}
