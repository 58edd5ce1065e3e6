import { expect, test } from "vitest";
import { locateValues } from "../../../pipeline/locate/locate.ts";
import { toExtractedValues } from "../../../pipeline/records/extracted-values.ts";
import { read } from "../read/files.ts";

async function quoteOf(text, type, value) {
  const fields = { one: { type } };
  const extractedValues = toExtractedValues(fields, { one: value }, "en-US", "");
  return locateValues(await read(text, "one.txt"), "en-US", fields, extractedValues)[0].source?.quote ?? null;
}

test.each([
  ["Total $1,234.50", "money", "1234.5", "$1,234.50"],
  ["Total 12.50", "money", "12", null],
  ["Total 12.50", "money", "50", null],
  ["Total 1,234.50", "money", "234.50", null],
  ["Twelve boxes", "number", "twelve", "Twelve"],
  ["Due 3 March 2024", "date", "2024-03-03", "3 March 2024"],
  ["Due 3 March 2024", "date", "2024-03-04", null],
  ["No:A-123", "id", "a123", "No:A-123"],
  ["No 1234", "id", "123", null],
  ["Oak table   9.00\nwith drawers", "text", "Oak table with drawers", "Oak table with drawers"],
])("in %j, the %s %s is at %j", async (text, type, value, quote) => {
  expect(await quoteOf(text, type, value)).toBe(quote);
});

test("a long value is given up in a table of like cells", async () => {
  expect(await quoteOf("x    x    x\n".repeat(60), "text", `${"x ".repeat(39)}y`)).toBeNull();
});
