import fc from "fast-check";
import { expect, test } from "vitest";
import { modelPipeline } from "../../../support/model-runs.ts";
import { dataIn, extraction, fault } from "../../../support/model-server.ts";
import { pdfOf } from "../../read/files.ts";

const fields = {
  total: { type: "money" },
  rows: { type: "list", item: { type: "object", fields: { name: { type: "text" }, cost: { type: "money" } } } },
};
const options = { fields, settings: { openai: { rangeCharacters: 200 } } };
const rowsIn = (text) =>
  [...text.matchAll(/^ *(\w[\w ]*?) {2,}(\d+\.\d\d)$/gm)].map(([, name, cost]) => ({ name, cost }));
const lineOf = ({ name, cost }) => `${name.padEnd(24)}${cost.toFixed(2)}`;
const filler = (word) => Array.from({ length: 5 }, (_, index) => `${word} line of small print, no ${index}`).join("\n");

test.each([
  ["keeps to its range", ({ user }) => dataIn(user, "DOCUMENT")[0]],
  ["takes rows from the context too", ({ user }) => user],
])("no row is lost or doubled, though many are alike, when the model %s", async (_, textOf) => {
  const model = await modelPipeline((asked) => extraction(asked.schema, { rows: rowsIn(textOf(asked)) }), options);
  const row = fc.record({ name: fc.constantFrom("Tea", "Tea cake", "Bun"), cost: fc.constantFrom(1.5, 2.25) });
  const pages = fc.array(fc.array(row, { minLength: 1, maxLength: 14 }), { minLength: 2, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(pages, async (all) => {
      const result = await model.process(all.map((rows) => rows.map(lineOf).join("\n")).join("\n\f"));
      expect(result.values.rows).toEqual(all.flat());
      const pageNumbers = result.answers.filter(({ path }) => path[2] === "cost").map(({ source }) => source.page);
      expect(pageNumbers).toEqual(all.flatMap((rows, index) => rows.map(() => index + 1)));
    }),
    { numRuns: 15 },
  );
});

const WHOLE = { name: "Oak table with drawers", cost: "80.00" };
test.each([
  ["both ranges give it whole", WHOLE, WHOLE],
  ["the second gives its end again", WHOLE, { name: "with drawers", cost: "80.00" }],
  ["the first gives only its start", { name: "Oak table", cost: null }, WHOLE],
  ["each gives its own columns", { ...WHOLE, cost: null }, { name: null, cost: "80.00" }],
])("a row that straddles two ranges comes out once when %s", async (_, first, second) => {
  const replies = [
    { rows: [{ name: "Lamp", cost: "9.00" }, first] },
    { rows: [second, { name: "Rug", cost: "80.00" }] },
  ];
  const model = await modelPipeline(
    ({ schema, user }) => extraction(schema, replies[Number(dataIn(user, "DOCUMENT")[0].includes("Page 2"))]),
    { fields, settings: { openai: { rangeCharacters: 260 } } },
  );
  const text = `${filler("Top")}\nLamp           9.00\nOak table\n\fwith drawers  80.00\nRug           80.00\n${filler("End")}`;
  expect((await model.process(text)).values.rows).toEqual([
    { name: "Lamp", cost: 9 },
    { name: WHOLE.name, cost: 80 },
    { name: "Rug", cost: 80 },
  ]);
  expect(model.asked()).toHaveLength(2);
});

test("a page that is cut in ranges has its rows once, though each call sees all of them in the image", async () => {
  const rows = Array.from({ length: 16 }, (_, index) => ({ name: `Part number ${index}`, cost: 10.5 + index }));
  const pdf = await pdfOf(({ write }) => {
    rows.forEach(({ name, cost }, index) => {
      write(name, 20, 280 - 15 * index);
      write(cost.toFixed(2), 200, 280 - 15 * index);
    });
  });
  const settings = { openai: { rangeCharacters: 200, images: "always" } };
  const model = await modelPipeline(({ schema }) => extraction(schema, { rows }), { fields, settings });
  expect((await model.process(pdf, { file: "one.pdf" })).values.rows).toEqual(rows);
  expect(model.asked().length).toBeGreaterThan(1);
});

const THREE_PAGES = [filler("One"), filler("Two"), `${filler("Six")}\nSum 7.00`].join("\n\f");
const pageOf = ({ user }) => Number(/Page (\d)/.exec(dataIn(user, "DOCUMENT")[0])[1]);
const paged = { fields, settings: { openai: { rangeCharacters: 260 } } };

test("a printed value beats a surer one that is not", async () => {
  const answer = (asked) =>
    pageOf(asked) === 3
      ? extraction(asked.schema, { total: "7.00" }, 0.6)
      : extraction(asked.schema, { total: "8.00" }, 1);
  expect((await (await modelPipeline(answer, paged)).process(THREE_PAGES)).values.total).toBe(7);
});

test("a range that fails, fails the document by its pages, and only it is asked again", async () => {
  const faults = [fault.cutOff()];
  const model = await modelPipeline(
    (asked) => (pageOf(asked) === 2 && faults.pop()) || extraction(asked.schema, {}),
    paged,
  );
  expect((await model.process(THREE_PAGES)).problems).toMatchObject([
    { kind: "cut-off", message: expect.stringMatching(/^page 2: /) },
  ]);
  expect((await model.process(THREE_PAGES)).status).not.toBe("failed");
  expect(model.asked().map(pageOf).sort()).toEqual([1, 2, 2, 3]);
});

test("a range's refusal does not hide that the credit ran out in another", async () => {
  const settings = { ...paged.settings, concurrency: 1 };
  const model = await modelPipeline((asked) => (pageOf(asked) === 1 ? fault.refusal() : fault.http(402)), {
    fields,
    settings,
  });
  await expect(model.process(THREE_PAGES)).rejects.toThrow("no credit");
});
