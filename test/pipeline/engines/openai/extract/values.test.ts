import { grayscale } from "pdf-lib";
import { expect, test } from "vitest";
import { DATE, MONEY, rowsOf, TEXT } from "../../../../support/fields.ts";
import { modelPipeline } from "../../../../support/model-runs.ts";
import { extraction, readAs } from "../../../../support/model-server.ts";
import { scanOf } from "../../../read/files.ts";

const giving =
  (values) =>
  ({ schema }) =>
    extraction(schema, values);
const processed = async (text, values, options) => (await modelPipeline(giving(values), options)).process(text);

test("the model is told the locale, and the document's own dates overrule it", async () => {
  const model = await modelPipeline(giving({ day: readAs("05.03.2018", "2018-03-05") }), { fields: { day: DATE } });
  const result = await model.process("Day 05.03.2018\nDue 25.03.2018");
  expect(result).toMatchObject({ status: "accepted", values: { day: "2018-03-05" } });
  expect(model.asked()[0].system).toContain("en-US");
});

test.each([
  ["a date", { day: DATE }, { day: readAs("05.03.2018", "2018-03-05") }, "day"],
  ["an amount", { sum: MONEY }, { sum: readAs("1.500", "1500") }, "sum"],
  ["a sign", { sum: MONEY }, { sum: readAs("1.500", "-1.5") }, "sum"],
  ["a cell", { rows: rowsOf({ sum: MONEY }) }, { rows: [{ sum: readAs("1.500", "1500") }] }, "rows[1].sum"],
])("%s that the model reads otherwise than code does goes to review", async (_, fields, values, name) => {
  const { status, problems } = await processed("Day 05.03.2018\nSum 1.500", values, { fields });
  expect(status).toBe("review");
  expect(problems).toMatchObject([{ kind: "two-readings", fields: [name] }]);
});

test.each([
  ["Dec 28", "2025-12-28"],
  ["Posted", null],
])("the model's reading of %s, which code cannot read, gives %s", async (printed, day) => {
  const values = { day: readAs(printed, "2025-12-28") };
  expect((await processed("Posted Dec 28", values, { fields: { day: DATE } })).values).toEqual({ day });
});

test.each([
  [true, "accepted"],
  [false, "review"],
])("with derived: %s, a value that is not printed is %s", async (derived, status) => {
  const fields = { due: { ...DATE, derived }, currency: { ...TEXT, derived } };
  const model = await modelPipeline(giving({ due: "2018-04-04", currency: "GBP" }), { fields });
  const result = await model.process("Issued 5 March 2018, 30 days net: £10");
  expect(result).toMatchObject({ status, values: { due: "2018-04-04", currency: "GBP" } });
  expect(model.asked()[0].system.includes("may calculate")).toBe(derived);
});

test("without reasons, a reply holds only the values", async () => {
  const fields = { shop: TEXT, rows: rowsOf({ sum: MONEY }) };
  const values = { shop: "Acme", rows: [{ sum: 2.5 }] };
  const model = await modelPipeline(giving(values), { fields, settings: { openai: { reasons: false } } });
  expect(await model.process("Acme\n2.5")).toMatchObject({ status: "accepted", values });
  expect(JSON.stringify(model.asked()[0].body)).not.toMatch(/reason|confidence/);
});

test.each([
  ["auto", { shop: "Harbour Streit Bakery" }, "accepted"],
  ["auto", { shop: "Harbour Road Butchery" }, "review"],
  ["auto", { owed: "17.35" }, "review"],
  ["never", { shop: "Harbour Streit Bakery" }, "review"],
])("with images: %s, %o read from a scan is %s", async (images, values, status) => {
  const model = await modelPipeline(giving(values), { settings: { openai: { images } } });
  expect((await model.process(await scanOf(), { file: "scan.png" })).status).toBe(status);
  expect(model.asked()[0].user).toContain("read by OCR");
});

test.each([
  ["auto", "review", 1],
  ["never", "failed", 0],
])("with images: %s, a scan in which OCR finds nothing ends as %s", async (images, status, calls) => {
  const model = await modelPipeline(giving({ shop: "Acme" }), { settings: { openai: { images } } });
  const scan = await scanOf(({ page }) => page.drawRectangle({ width: 400, height: 300, color: grayscale(0.9) }));
  expect((await model.process(scan, { file: "scan.png" })).status).toBe(status);
  expect(model.asked()).toHaveLength(calls);
});
