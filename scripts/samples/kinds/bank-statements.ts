import type Big from "big.js";
import { cents, daysAfter, sum } from "../formats.ts";
import { address, person } from "../parties.ts";
import type { Column, Content, Kind, Pair, SampleContext } from "../sample.ts";
import { monthlyPeriod } from "./period.ts";

export const bankStatements: Kind = {
  name: "bank-statements",
  description: "Synthetic monthly bank statements, from fictional banks.",
  locale: "en-GB",
  labelFormat: "jsonl",
  issuers: 24,
  trades: ["Bank", "Savings Bank", "Mutual", "Trust Bank"],
  documentsPerIssuer: [2, 2],
  fields: {
    bank: { type: "text", required: true, description: "The bank that issued the statement." },
    account_holder: { type: "text", required: true, sensitive: true, description: "The person who owns the account." },
    account_number: { type: "id", required: true, sensitive: true, description: "The number, without the sort code." },
    statement_date: { type: "date", description: "The day the statement was issued." },
    period_start: { type: "date", required: true, description: "The first day that it covers." },
    period_end: { type: "date", required: true, description: "The last day that it covers." },
    opening_balance: { type: "money", required: true, description: "The balance before the first transaction." },
    total_credits: { type: "money", description: "The sum of the money paid in." },
    total_debits: { type: "money", description: "The sum of the money paid out." },
    closing_balance: { type: "money", required: true, critical: true, description: "The balance at the period's end." },
    transactions: {
      type: "list",
      required: true,
      description: "The payments in and out. A balance brought forward is not one.",
      fields: {
        date: { type: "date", required: true, description: "The day it was booked." },
        description: { type: "text", required: true, description: "Who paid or was paid, and how." },
        debit: { type: "money", description: "The amount paid out." },
        credit: { type: "money", description: "The amount paid in." },
        balance: { type: "money", required: true, description: "The balance afterwards; negative when overdrawn." },
      },
    },
  },
  compose,
};

/** The largest amount of each, in pence; `#` stands for a reference number. */
const DEBITS = {
  "Card payment Otterhatch Grocers": 14_000,
  "Card payment Wrendrift Coffee": 1800,
  "Direct debit Umbercrest Energy ref #": 19_000,
  "Direct debit Zephyrwhistle Mobile": 6000,
  "Standing order to Rookbarrow Lettings, flat rent and service charge": 120_000,
  "Cash withdrawal Example Street": 20_000,
  "Online purchase Tansylantern Books and Stationery, order #": 9000,
  "Cheque #": 45_000,
};
const CREDITS = {
  "Bank giro credit Pebblecrest Studios": 260_000,
  "Transfer from savings #": 80_000,
  "Refund Quincehatch Outfitters, returned goods, order #": 12_000,
  "Counter deposit": 40_000,
};

function compose(context: SampleContext) {
  const { issuer, habits, formats, random, sequence } = context;
  const { prefers, has } = habits;
  const period = monthlyPeriod(context, sequence * 6 + random.int(0, 5), prefers("Statement Period", "Period"));
  const opening = cents(random.int(20_000, 600_000));
  const transactions = drawTransactions(context, period.start, opening);
  const credits = sum(transactions.map(({ credit }) => credit));
  const debits = sum(transactions.map(({ debit }) => debit));
  const values = {
    bank: issuer.name,
    account_holder: person(random),
    account_number: random.digits(8),
    statement_date: has("statement date", 70) ? daysAfter(period.end, random.int(1, 4)) : null,
    period_start: period.start,
    period_end: period.end,
    opening_balance: opening,
    total_credits: has("turnover", 75) ? credits : null,
    total_debits: has("turnover", 75) ? debits : null,
    closing_balance: opening.plus(credits).minus(debits),
    transactions,
  };

  const [before, after] = prefers(
    ["Opening Balance", "Closing Balance"],
    ["Previous Balance", "New Balance"],
    ["Start Balance", "End Balance"],
  );
  const [paidIn, paidOut] = prefers(
    ["Credits", "Debits"],
    ["Paid In", "Paid Out"],
    ["Money In", "Money Out"],
    ["Deposits", "Withdrawals"],
  );
  const balances: Pair[] = [
    [before, formats.money(opening)],
    [prefers("", "Total ") + paidIn, formats.money(values.total_credits)],
    [prefers("", "Total ") + paidOut, formats.money(values.total_debits)],
    [after, formats.money(values.closing_balance)],
  ];
  const forward = { date: period.start, description: "Balance brought forward", debit: null, credit: null };
  const rows = has("brought forward", 50) ? [{ ...forward, balance: opening }, ...transactions] : transactions;
  const amounts = (header: string, key: "debit" | "credit" | "balance"): Column => ({
    header,
    holds: "numbers",
    cells: rows.map((entry) => formats.cell(entry[key])),
  });
  const movements = [amounts(paidOut, "debit"), amounts(paidIn, "credit")];
  const table: Column[] = [
    { header: prefers("Date", "Date", "Posted"), cells: rows.map(({ date }) => formats.date(date) ?? "") },
    {
      header: prefers("Description", "Details", "Transaction", "Particulars"),
      holds: "prose",
      cells: rows.map(({ description }) => description),
    },
    ...(has("credits first", 30) ? movements.toReversed() : movements),
    amounts("Balance", "balance"),
  ];
  const content: Content = {
    title: prefers("Statement", "Account Statement", "BANK STATEMENT", "Your Statement"),
    recipients: [
      {
        heading: prefers(null, null, "Account Holder", "Prepared For"),
        lines: [values.account_holder, ...address(random, "en-GB")],
      },
    ],
    facts: [
      ...habits.about("order of facts").shuffle<Pair>([
        [prefers("Account Number", "Account No.", "Account", "A/C No."), values.account_number],
        ["Sort Code", `00-${habits.about("sort code").digits(2)}-${random.digits(2)}`],
        [prefers("Statement Date", "Issued", "Date"), formats.date(values.statement_date)],
        ["Overdraft Limit", has("overdraft limit", 35) ? formats.money(cents(random.int(4, 8) * 50_000)) : null],
      ]),
      ...period.facts,
    ],
    summary: has("summary first", 70) ? balances : [],
    tables: [table],
    totals: has("summary first", 70) ? [] : balances,
    notes: [
      prefers(
        "Please check this statement and tell us within 30 days about anything you do not recognise.",
        "Interest on an arranged overdraft is charged at 19.9% a year.",
        "Unpaid items are charged at £8.00 each. Keep this statement for your records.",
      ),
    ],
  };
  return { content, values };
}

function drawTransactions({ habits, random, sequence }: SampleContext, start: Date, opening: Big) {
  const count = sequence === 1 && habits.has("busy accounts", 25) ? random.int(32, 40) : random.int(5, 13);
  const days = Array.from({ length: count }, () => random.int(0, 27)).sort((a, b) => a - b);
  let balance = opening;
  return days.map((day) => {
    const incoming = balance.lt(0) || random.chance(25);
    const [wording, most] = random.pick(Object.entries(incoming ? CREDITS : DEBITS));
    const pence = random.int(most / 5, most);
    const amount = cents(wording.startsWith("Cash") ? Math.round(pence / 1000) * 1000 : pence);
    const description = wording.replace("#", random.digits(6));
    balance = incoming ? balance.plus(amount) : balance.minus(amount);
    return {
      date: daysAfter(start, day),
      description: habits.has("capital transactions", 40) ? description.toUpperCase() : description,
      debit: incoming ? null : amount,
      credit: incoming ? amount : null,
      balance,
    };
  });
}
