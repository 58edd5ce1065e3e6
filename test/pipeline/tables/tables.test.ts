import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scoreTables } from "../../../evaluators/csv/csv.ts";
import { toExtractedValues } from "../../../pipeline/records/extracted-values.ts";
import { parseOutput } from "../../../pipeline/records/parse-record.ts";
import { fillTables, joinTables, valuesAsPrinted } from "../../../pipeline/tables/fill.ts";
import { defaultPlan, planFaults } from "../../../pipeline/tables/plan.ts";
import { defuseFormula, restoreFormula } from "../../../pipeline/values/formula.ts";
import { ID, listOf, MONEY, objectOf, rowsOf, TEXT } from "../../support/fields.ts";

const FIELDS = {
  file: TEXT,
  seller: objectOf({ status: TEXT }),
  tags: listOf(TEXT),
  items: rowsOf({ row: ID, amount: MONEY, parts: rowsOf({ amount: MONEY }) }),
};
const PLAN = defaultPlan(FIELDS);
const write = (records) =>
  joinTables(
    PLAN,
    records.map((record) => fillTables(PLAN, FIELDS, { ...record, status: "accepted" })),
  );

const texts = fc.string({ unit: fc.constantFrom(..."=+-@'\",;\r\n\t a1é東＝"), maxLength: 6 });
const amounts = fc.option(fc.integer({ min: -1e9, max: 1e9 }).map((whole) => whole / 1000));

test("each list has a table, and a row's number leads back to its parent", () => {
  const values = {
    file: "=1+1",
    seller: { status: "new" },
    tags: ["x"],
    items: [{ row: "01", amount: -1e21 }, { parts: [{ amount: 1e-7 }] }],
  };
  expect(write([{ file: "a.pdf", values }])).toEqual({
    overview: "\ufefffile,file_2,seller.status,review_status\r\na.pdf,'=1+1,new,accepted\r\n",
    tags: "\ufefffile,row,tags,review_status\r\na.pdf,1,x,accepted\r\n",
    items:
      "\ufefffile,row,row_2,amount,review_status\r\na.pdf,1,01,-1000000000000000000000,accepted\r\na.pdf,2,,,accepted\r\n",
    items_parts: "\ufefffile,row,amount,review_status\r\na.pdf,2.1,0.0000001,accepted\r\n",
  });
});

test("any text comes back from a table as it went in, and no cell is a formula", () => {
  fc.assert(
    fc.property(fc.array(texts), (tags) => {
      const cells = parse(write([{ file: "a", values: { tags } }]).tags, { bom: true, from: 2 }).map((row) => row[2]);
      expect(cells.map(restoreFormula)).toEqual(tags);
      expect(cells.filter((cell) => /^\s*[=+@＝-]|^[\t\r]/.test(cell) && !/^-\d+$/.test(cell))).toEqual([]);
    }),
    { numRuns: 500 },
  );
  expect(["-18.5", "-1+2", "'tis"].map(defuseFormula)).toEqual(["-18.5", "'-1+2", "'tis"]);
});

test("the tables of any records score as faithful, in any locale", () => {
  const rows = fc.record({
    row: texts,
    amount: amounts,
    parts: fc.array(fc.record({ amount: amounts }), { maxLength: 2 }),
  });
  const values = fc.record({
    file: texts,
    seller: fc.record({ status: texts }),
    tags: fc.array(texts, { maxLength: 3 }),
    items: fc.array(rows, { maxLength: 3 }),
  });
  fc.assert(
    fc.property(fc.array(values, { minLength: 1, maxLength: 3 }), fc.constantFrom("en-US", "de-DE"), (all, locale) => {
      const records = all.map((raw, index) => ({ file: `=${index}, a.pdf`, values: parseOutput(FIELDS, raw, locale) }));
      for (const { score, findings } of scoreTables(FIELDS, records, write(records), locale)) {
        expect([score ?? 1, findings]).toEqual([1, []]);
      }
    }),
    { numRuns: 300 },
  );
});

test("a plan that code cannot fill says why", () => {
  const columns = [
    { header: "File", field: "items.amount" },
    { header: " ", field: "tags" },
  ];
  expect(planFaults(PLAN, FIELDS)).toEqual([]);
  expect(
    planFaults(
      {
        tables: [
          { name: "../x", list: "items", columns },
          { name: "X", list: "file", columns: [] },
        ],
      },
      FIELDS,
    ),
  ).toEqual([
    'two tables are named "X"',
    "there is no overview table",
    '"../x" cannot be a file\'s name',
    'a column of "../x" has no header',
    '"tags" is not a field of the rows in "../x"',
    '"../x" has two columns headed "File"',
    'the table "X" is for "file", which is not a list',
  ]);
});

test.each([
  ["$1,200.70", "1200.70"],
  ["1,200.00", "1200.00"],
  ["¥1,200", "1200"],
  ["(0.50)", "-0.50"],
  ["$1.50 million", "1500000"],
])("%s is %s in a table", (printed, cell) => {
  const fields = { total: { type: "money" } };
  expect(valuesAsPrinted(fields, toExtractedValues(fields, { total: printed }, "en-US", ""))).toEqual({ total: cell });
});
