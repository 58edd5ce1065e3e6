import fc from "fast-check";
import { expect, test } from "vitest";
import { findDates, parseDate } from "../../../pipeline/values/date.ts";

const days = fc.integer({ min: 0, max: 30_000 }).map((day) => new Date(day * 86_400_000));
const iso = (date) => date.toISOString().slice(0, 10);

test.each([
  "2017-04-05",
  "2017/4/5",
  "20170405",
  "2017年4月5日",
  "2017-04-05T23:30:00-05:00",
  "2017-04-05+02:00",
  "2017-04-05 10:00:00 +0000 UTC",
  "20170405T101500Z",
  "April 5th, 2017",
  "the 5th day of April, 2017",
  "05-APR-17",
  "05APR2017",
  "Wed, 05 Apr 2017 10:00:00 GMT",
  "Wed Apr 5 10:00:00 2017",
  "5 April 2017 (Wed)",
  "Mittwoch, den 5. April 2017, 10.00 Uhr",
  "le 5 avril 2017 à 10h30",
  "quarta-feira, 5 de abril de 2017",
  "5 de abril del 2017",
])("%s is the same day in any locale", (text) => {
  expect(["en-US", "en-GB", "ja-JP"].map((locale) => parseDate(text, locale))).toEqual(Array(3).fill("2017-04-05"));
});

test.each([
  "2017-02-29",
  "31/04/2017",
  "2017-13-01",
  "April 2017",
  "42830",
  "before 04/05/2017",
  "4/5/17 - 4/6/17",
  "4/5/20171",
])("%s is not one day", (text) => expect(parseDate(text, "en-US")).toBeNull());

test("the locale settles the order of day and month only where both could be meant", () => {
  const read = (locale) => ["04/05/2017", "25/04/17", "04/25/2017"].map((text) => parseDate(text, locale));
  expect(read("en-US")).toEqual(["2017-04-05", "2017-04-25", "2017-04-25"]);
  expect(read("en-GB")).toEqual(["2017-05-04", "2017-04-25", "2017-04-25"]);
});

test("two-digit years turn at 69", () => {
  expect(["1/1/68", "1/1/69"].map((text) => parseDate(text, "en-US"))).toEqual(["2068-01-01", "1969-01-01"]);
});

test("a day reads back from every style in which its locale prints it", () => {
  const locales = fc.constantFrom(
    "en-US",
    "en-GB",
    "de-DE",
    "fr-FR",
    "es-ES",
    "it-IT",
    "nl-NL",
    "pl-PL",
    "ru-RU",
    "sv-SE",
    "ja-JP",
  );
  fc.assert(
    fc.property(days, locales, fc.constantFrom("short", "medium", "long", "full"), (day, locale, dateStyle) => {
      const text = new Intl.DateTimeFormat(locale, { dateStyle, timeZone: "UTC" }).format(day);
      expect(parseDate(text, locale), `${text} in ${locale}`).toBe(iso(day));
    }),
    { numRuns: 600 },
  );
});

test("dates are found in a line, in order and with their places", () => {
  expect(findDates("From 1 March 2018 to 2018-03-31, 12.50 due", "en-GB")).toEqual([
    { start: 5, end: 17, day: "2018-03-01" },
    { start: 21, end: 31, day: "2018-03-31" },
  ]);
});
