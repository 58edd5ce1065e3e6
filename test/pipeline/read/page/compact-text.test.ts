import { expect, test } from "vitest";
import { compactText } from "../../../../pipeline/read/page/compact-text.ts";
import { documentOf } from "../../../support/documents.ts";

const compact = async (text) =>
  compactText((await documentOf(text)).pages)
    .split("\n")
    .slice(1);

test("labels and their values lose their padding", async () => {
  const lines = await compact("Subtotal              10.00\n\n\n--------------\nTotal                 12.00");
  expect(lines).toEqual(["Subtotal  10.00", "---", "Total  12.00"]);
});

test("an empty cell of a table keeps its place", async () => {
  const debits = "Mon      10.00\n".repeat(9);
  const [header, debit, ...rest] = await compact(`Day      Debit      Credit\n${debits}Tue                  20.00`);
  const credit = rest.at(-1);
  expect(debit.indexOf("10.00")).toBeLessThan(header.indexOf("Credit"));
  expect(credit.indexOf("20.00")).toBeGreaterThanOrEqual(header.indexOf("Credit"));
});

test("the last line of the right-hand address stays on the right", async () => {
  const [first, , last] = await compact("Bill to        Ship to\nAcme           Bolt\n               Leeds");
  expect(last.indexOf("Leeds")).toBe(first.indexOf("Ship to"));
});
