import { expect, test } from "vitest";
import { questionsAbout } from "../../../optimizer/settle/questions.ts";

const item = { type: "object", fields: { name: { type: "text" }, amount: { type: "money" } } };
const FIELDS = { total: { type: "money", critical: true }, items: { type: "list", item } };
const side = (total, ...rows) => ({
  values: { total, items: rows.map(([name, amount]) => ({ name, amount })) },
  answers: [],
});

test("cells that differ are questions, and so is each row that only one side found, in whatever order rows come", () => {
  const baseline = side(9, ["Tea", 2], ["Milk", 3], ["Subtotal", 5]);
  const candidate = side(9, ["Jam", 7], ["milk", 4], ["Tea", 2]);
  const questions = questionsAbout(FIELDS, baseline, candidate, "salt").map(
    ({ field, row, cells, options, candidate: ours }) =>
      JSON.stringify([
        field,
        row.map((text) => text.toLowerCase()),
        cells,
        options[1 - ours].value,
        options[ours].value,
      ]),
  );
  expect(questions.sort()).toEqual([
    '["items",[],2,null,{"name":"Jam","amount":7}]',
    '["items",[],2,{"name":"Subtotal","amount":5},null]',
    '["items.amount",["milk"],1,3,4]',
  ]);
});

test("of a table that differs everywhere a few cells are drawn, and a critical field is asked about all the same", () => {
  const rows = (extra) => Array.from({ length: 80 }, (_, index) => [`Part ${index}`, 1000 * extra + index]);
  const questions = questionsAbout(FIELDS, side(1, ...rows(0)), side(2, ...rows(1)), "salt");
  expect(questions.map(({ field, isDrawn }) => [field, isDrawn])).toEqual([
    ...Array(4).fill(["items.amount", true]),
    ["total", false],
  ]);
});
