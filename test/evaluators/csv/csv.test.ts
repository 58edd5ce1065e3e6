import { expect, test } from "vitest";
import { scoreTables } from "../../../evaluators/csv/csv.ts";
import { ID, MONEY, rowsOf, TEXT } from "../../support/fields.ts";

const FIELDS = { number: ID, items: rowsOf({ name: TEXT, amount: MONEY }) };
const RECORDS = [
  {
    file: "may/a.pdf",
    values: {
      number: "007",
      items: [
        { name: "Tea", amount: 1.234 },
        { name: "Jam", amount: -2.5 },
      ],
    },
  },
  { file: "b.pdf", values: { number: "008", items: [] } },
];
const overview = "file,number\nmay/a.pdf,007\nb.pdf,008\n";
const items = "file,row,name,amount\nmay/a.pdf,1,Tea,1.234\nmay/a.pdf,2,Jam,-2.5\n";
const scoresOf = (tables) => scoreTables(FIELDS, RECORDS, tables, "de-DE");

test.each([
  ["faithful tables, whose decimals pass no locale", { overview, items }],
  [
    "other names, another order and trailing zeros",
    { overview, lines: "sum,what,file\n-2.50,Jam,may/a.pdf\n1.234,Tea,may/a.pdf" },
  ],
  ["another name for the file column", { overview: overview.replace("file", "source"), items }],
  ["Windows paths", { overview, items: items.replaceAll("/", "\\") }],
  [
    "semicolons and decimal commas",
    { overview, items: 'file;name;"sum, net"\nmay/a.pdf;Tea;1,234\nmay/a.pdf;Jam;-2,50' },
  ],
  ["one wide table", { all: "file,number,name,amount\nmay/a.pdf,007,Tea,1.234\nmay/a.pdf,007,Jam,-2.5\nb.pdf,008,," }],
])("%s lose nothing", (_, tables) => {
  expect(scoresOf(tables)).toEqual(Array(2).fill({ score: 1, findings: [] }));
});

test.each([
  ["lost-value", { items: items.replace(/.*Jam.*\n/, "") }, 6 / 8],
  ["foreign-value", { overview: overview.replace("007", "7") }, 8 / 10],
  ["foreign-value", { items: `${items}may/a.pdf,2,Jam,-2.5` }, 10 / 12],
  ["dropped-column", { items: "file,name\nmay/a.pdf,Tea\nmay/a.pdf,Jam" }, 6 / 8],
  ["duplicate-column", { overview: "file,number,no\nmay/a.pdf,007,007\nb.pdf,008,008" }, 10 / 11],
  ["invented-column", { overview: "file,number,mood\nmay/a.pdf,007,glad\nb.pdf,008," }, 10 / 11],
  ["ragged-row", { items: items.replace("1.234", "1.234,x") }, 10 / 11],
  ["stray-row", { items: `${items}c.pdf,1,Oil,3` }, 10 / 11],
  ["unreadable-table", { more: 'file,x\n"' }, 10 / 11],
])("%s lowers the score", (kind, change, expected) => {
  const [{ score, findings }] = scoresOf({ overview, items, ...change });
  expect(findings.map((finding) => finding.kind)).toContain(kind);
  expect(score).toBeCloseTo(expected);
});

test.each([
  ["blank-header", items.replace("name,amount", ",")],
  ["wrong-row-number", items.replace(",2,", ",1,")],
  ["empty-row", `${items}may/a.pdf,3,,\n`],
])("%s lowers the score", (kind, table) => {
  const [{ score, findings }] = scoresOf({ overview, items: table });
  expect([score < 1, findings.map((finding) => finding.kind)]).toEqual([true, [kind]]);
});

test("rows may be numbered from 0", () => {
  expect(scoresOf({ overview, items: items.replace(",1,", ",0,").replace(",2,", ",1,") })[0].score).toBe(1);
});
