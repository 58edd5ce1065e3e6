import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Big from "big.js";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { generateDataset, KINDS } from "../../scripts/samples/generate.ts";

const DATASETS = join(import.meta.dirname, "../../datasets");

const read = (dataset, path) => readFileSync(join(DATASETS, dataset, path));
const readCsv = (dataset, path) => parse(read(dataset, path), { columns: true });
const sum = (amounts) => amounts.reduce((total, amount) => total.plus(amount || 0), new Big(0)).toNumber();
const sumOf = (rows, column) => sum(rows.map((row) => row[column]));

function labelsOf(dataset) {
  if (dataset === "payslips") return readCsv(dataset, "labels.csv");
  const lines = read(dataset, "labels.jsonl").toString().trim().split("\n");
  return lines.map((line) => JSON.parse(line)).map(({ values, ...identity }) => ({ ...identity, ...values }));
}

describe.each(KINDS)("$name", (kind) => {
  test("the generator reproduces the committed files byte for byte", async () => {
    const files = await generateDataset(kind);
    const committed = readdirSync(join(DATASETS, kind.name), { recursive: true }).filter((path) => /\.\w+$/.test(path));
    expect(committed.map((path) => path.replaceAll("\\", "/")).sort()).toEqual([...files.keys()].sort());
    const changed = [...files].filter(([path, content]) => !read(kind.name, path).equals(Buffer.from(content)));
    expect(changed.map(([path]) => path)).toEqual([]);
  });

  test("issuers are split 50/20/30 and none crosses splits", () => {
    const labels = labelsOf(kind.name);
    const groups = ["train", "dev", "test"].map((split) => [
      ...new Set(labels.filter((label) => label.split === split).map((label) => label.group)),
    ]);
    expect(groups.map(({ length }) => length)).toEqual([0.5, 0.2, 0.3].map((part) => Math.round(part * kind.issuers)));
    expect(new Set(groups.flat()).size).toBe(kind.issuers);
  });
});

describe("the arithmetic in labels", () => {
  test.each(["invoices", "purchase-orders"])("lines add up to the totals of %s", (dataset) => {
    for (const { file, items, subtotal, shipping, tax, total } of labelsOf(dataset)) {
      for (const item of items)
        expect(new Big(item.unit_price).times(item.quantity).toNumber(), file).toBe(item.amount);
      const net = sumOf(items, "amount");
      expect([net, null], file).toContain(subtotal);
      expect(sum([net, shipping, tax]), file).toBe(total);
    }
  });

  test("an invoice's payments and balance make its total", () => {
    const withPayments = labelsOf("invoices").filter((label) => label.amount_paid !== null);
    expect(withPayments).not.toEqual([]);
    for (const label of withPayments) expect(sum([label.amount_paid, label.balance_due]), label.file).toBe(label.total);
  });

  test("a statement's balance runs from opening to closing", () => {
    for (const { file, transactions, ...statement } of labelsOf("bank-statements")) {
      let balance = statement.opening_balance;
      for (const transaction of transactions) {
        balance = sum([balance, transaction.credit, -transaction.debit]);
        expect(transaction.balance, file).toBe(balance);
      }
      expect(statement.closing_balance, file).toBe(balance);
      expect([sumOf(transactions, "credit"), null], file).toContain(statement.total_credits);
      expect([sumOf(transactions, "debit"), null], file).toContain(statement.total_debits);
    }
  });

  test("a payslip's net pay is its earnings less its deductions", () => {
    const earnings = readCsv("payslips", "labels.earnings.csv");
    const deductions = readCsv("payslips", "labels.deductions.csv");
    for (const { file, hours, rate, amount } of earnings.filter((row) => row.hours)) {
      expect(new Big(rate).times(hours).toString(), file).toBe(amount);
    }
    for (const { file, gross_pay, total_deductions, net_pay } of labelsOf("payslips")) {
      const total = (rows) => sum(rows.filter((row) => row.file === file).map((row) => row.amount));
      expect(total(earnings), file).toBe(Number(gross_pay));
      expect([String(total(deductions)), ""], file).toContain(total_deductions);
      expect(sum([net_pay, total(deductions)]), file).toBe(Number(gross_pay));
    }
  });
});
