import { expect, test } from "vitest";
import { scoreExtraction } from "../../../evaluators/extraction/extraction.ts";
import { calibrate } from "../../../evaluators/statistics/calibration.ts";
import { summarize } from "../../../evaluators/summary/summary.ts";
import { DATE, ID, MONEY, rowsOf, TEXT } from "../../support/fields.ts";

const FIELDS = {
  vendor: TEXT,
  date: DATE,
  net: MONEY,
  tax: MONEY,
  total: MONEY,
  tip: MONEY,
  account: { ...ID, sensitive: true },
  items: rowsOf({ name: TEXT, debit: MONEY, credit: MONEY }),
};
const ITEMS = [
  { name: "Tea", debit: 3, credit: null },
  { name: "Jam", debit: 47, credit: null },
];
const LABEL = {
  vendor: "Acme Tools Ltd",
  date: "2018-04-05",
  net: 1150,
  tax: 115,
  total: 1265.5,
  tip: null,
  account: "GB-77",
  items: ITEMS,
};
const findingsFor = (change, answers) =>
  scoreExtraction(FIELDS, { values: LABEL }, { ...LABEL, ...change }, answers).findings;

test.each([
  ["missed", { total: null }, "total should be 1265.5, and nothing was found."],
  ["wrong", { total: 7 }, "total should be 1265.5, not 7."],
  ["invented", { tip: 7 }, "tip should be empty, not 7."],
  ["another-field", { total: 1150 }, "which is the value of net."],
  ["another-field", { net: 115 }, "which is the value of tax."],
  ["another-field", { tip: 47 }, "which is the value of items[2].debit."],
  ["day-month-swapped", { date: "2018-05-04" }, "day and month swapped"],
  ["sign-lost", { total: -1265.5 }, "the wrong sign"],
  ["scale-lost", { total: 1.2655 }, "the wrong scale"],
  ["cut-short", { total: 1265 }, "cut short"],
  ["cut-short", { total: 265.5 }, "cut short"],
  ["cut-short", { vendor: "Acme Tools" }, "cut short"],
  ["overrun", { vendor: "From: Acme Tools Ltd" }, "more text around it"],
  ["punctuation", { vendor: "Acme Tools, Ltd." }, "its punctuation"],
  [
    "neighbouring-row",
    { items: [{ ...ITEMS[1], debit: 3 }, ITEMS[0]] },
    "items[2].debit should be 47, not 3, which is the value of the row above.",
  ],
  [
    "neighbouring-column",
    { items: [{ ...ITEMS[1], credit: 47 }, ITEMS[0]] },
    "items[2].credit should be empty, not 47, which is the value of items.debit in the same row.",
  ],
  [
    "another-field",
    { items: [...ITEMS, { debit: 1265.5 }] },
    "items[3].debit is in a row that the label does not have, and holds 1265.5, which is the value of total.",
  ],
])("%s: %j", (kind, change, words) => {
  expect(findingsFor(change)).toMatchObject([{ kind, message: expect.stringContaining(words) }]);
});

test("a value that has no source is not in the document", () => {
  const answer = { path: ["total"], value: "7", normalized_value: 7, reason: "", confidence: 0.4, source: null };
  expect(findingsFor({ total: 7 }, [answer])).toMatchObject([{ kind: "not-in-document", field: "total" }]);
  expect(findingsFor({ total: 7 }, [{ ...answer, source: { page: 1 } }])).toMatchObject([{ kind: "wrong" }]);
});

test("a finding never shows a sensitive value", () => {
  expect(findingsFor({ account: "GB-78" })[0].message).toBe("account should be •••, not •••.");
});

function scored(group, values, output, status = "accepted") {
  const { score, counts } = scoreExtraction(FIELDS, { values }, output);
  return { group, status, counts, confidences: [], mistakes: {}, scores: { extraction: score, csv: score } };
}

test("extraction pools cells, other scores are means, and a document without cells is left out", () => {
  const summary = summarize([
    scored("a", { net: 1, tax: 2, total: 3 }, { net: 1, tax: 2, total: 3 }),
    scored("b", { total: 3, tip: null }, { total: 4, tip: 1 }, "review"),
    scored("c", { total: 3 }, {}, "failed"),
    scored("d", { tip: null }, {}),
  ]);
  expect(summary).toMatchObject({
    documents: 4,
    failed: 1,
    cells: { correct: 3, wrong: 1, missed: 1, invented: 1 },
    scores: { extraction: 0.6, csv: 1 / 3, schema: null },
    fields: { total: { precision: 1 / 2, recall: 1 / 3, f1: 0.4 }, tip: { f1: 0 } },
    documentsRight: 1 / 3,
    reviewRate: 1 / 4,
    acceptedErrorRate: 0,
  });
});

test("documents that err together in a few groups give a wider interval than as many independent ones", () => {
  const width = (groups) => {
    const documents = Array.from({ length: 120 }, (_, index) =>
      scored(`g${index % groups}`, { tax: 1 }, { tax: index % 2 }),
    );
    const [low, high] = summarize(documents).intervals.extraction;
    expect([low < 0.5, high > 0.5]).toEqual([true, true]);
    return high - low;
  };
  expect(width(10)).toBeGreaterThan(2 * width(120));
});

test("calibration says how well confidence ranks and predicts being right", () => {
  const { auroc, error } = calibrate([
    [0.9, true],
    [0.9, false],
    [0.1, false],
    [0.5, true],
  ]);
  expect(auroc).toBe(2.5 / 4);
  expect(error).toBeCloseTo((2 * 0.4 + 0.1 + 0.5) / 4);
  expect(calibrate([[1, true]]).auroc).toBeNull();
});
