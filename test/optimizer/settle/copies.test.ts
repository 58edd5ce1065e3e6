import { expect, test } from "vitest";
import { marksOfText } from "../../../optimizer/settle/copies.ts";
import { readDocument } from "../../../pipeline/read/read.ts";
import { datasetFiles, SLIP_FIELDS } from "../../support/datasets.ts";
import { ALL_SLIPS, answerAll, rightValue, start, UNLABELLED, unproven } from "../../support/settling.ts";

const FIELDS = { ...SLIP_FIELDS, account: { type: "id" }, since: { type: "date" } };
const CONSTANT = { account: "AC-77", since: "2019-03-01" };
const withAccount = (one) => ({ ...one, text: `${one.text}Account: AC-77\nSince: 2019-03-01\n` });

test("documents for which a prompt gives the same ids, dates and amounts all count", async () => {
  const labelled = ALL_SLIPS.slice(0, 8).map((one) => withAccount({ ...one, values: { ...one.values, ...CONSTANT } }));
  const home = await unproven(
    UNLABELLED.slice(0, 20).map(withAccount),
    datasetFiles("slips", { fields: FIELDS }, labelled),
  );
  expect(await answerAll(home, await start(home), rightValue)).toMatchObject({ verdict: "improved", answers: 10 });
});

test.each([
  ["two scans with a misread word", "ocr", "Acme Ltd 10.00 12.00", "Acrne Ltd 10,00 12.00", true],
  ["scans with another number", "ocr", "Acme Ltd No 7 10.00 12.00", "Acme Ltd No 8 10.00 12.00", false],
  ["scans with only an account, a date and a fee", "ocr", "Ann Lee 25.00", "Bo Chan 25.00", false],
  ["texts that differ in a name", "text", "Ann Lee 10.00 12.00", "Bo Chan 10.00 12.00", false],
])("%s are copies or not by what they print", async (_, origin, one, other, isCopy) => {
  const marksOf = async (text) => {
    const { pages } = await readDocument("a.txt", Buffer.from(`Account AC-77, since 01.03.2019\n${text}\n`));
    return marksOfText({ pages: pages.map((page) => ({ ...page, origin })) });
  };
  const [first, second] = [await marksOf(one), await marksOf(other)];
  expect(first.some((mark) => second.includes(mark))).toBe(isCopy);
});
