import type Big from "big.js";
import { cents, daysAfter, percentOf, sum } from "../formats.ts";
import { address, person } from "../parties.ts";
import type { Column, Content, Kind, Pair, SampleContext } from "../sample.ts";
import { monthlyPeriod } from "./period.ts";

export const payslips: Kind = {
  name: "payslips",
  description: "Synthetic monthly payslips, from fictional employers.",
  locale: "en-GB",
  labelFormat: "csv",
  issuers: 24,
  trades: ["Engineering", "Care Homes", "Catering", "Transport", "Software", "Nurseries"],
  documentsPerIssuer: [2, 2],
  fields: {
    employer: { type: "text", required: true, description: "The company that pays." },
    employee: { type: "text", required: true, sensitive: true, description: "The person who is paid." },
    employee_id: { type: "id", description: "The employee's number on the payroll." },
    account_number: { type: "id", sensitive: true, description: "The bank account that the pay goes to." },
    pay_date: { type: "date", required: true, description: "The day of the payment." },
    period_start: { type: "date", required: true, description: "The first day that the pay covers." },
    period_end: { type: "date", required: true, description: "The last day that the pay covers." },
    gross_pay: { type: "money", required: true, description: "This period's earnings, before deductions." },
    total_deductions: { type: "money", description: "The sum of this period's deductions." },
    net_pay: { type: "money", required: true, critical: true, description: "What the employee receives." },
    earnings: {
      type: "list",
      required: true,
      description: "What was earned in this period.",
      fields: {
        description: { type: "text", required: true, description: "The kind of pay." },
        hours: { type: "number", description: "The hours worked, for pay by the hour." },
        rate: { type: "money", description: "The pay for one hour." },
        amount: { type: "money", required: true, description: "The amount for this period, not the year to date." },
      },
    },
    deductions: {
      type: "list",
      required: true,
      description: "What was withheld in this period.",
      fields: {
        description: { type: "text", required: true, description: "The kind of deduction." },
        amount: { type: "money", required: true, description: "The amount for this period, not the year to date." },
      },
    },
  },
  compose,
};

const APRIL = 3;

function compose(context: SampleContext) {
  const { issuer, habits, formats, random, sequence } = context;
  const { prefers, has } = habits;
  const taxMonth = 1 + sequence * 4 + random.int(0, 3);
  const period = monthlyPeriod(context, APRIL + taxMonth - 1, prefers("Pay Period", "Period"));
  const earnings = drawEarnings(context);
  const gross = sum(earnings.map(({ amount }) => amount));
  const deductions = drawDeductions(context, gross);
  const withheld = sum(deductions.map(({ amount }) => amount));
  const values = {
    employer: issuer.name,
    employee: person(random),
    employee_id: has("payroll number", 85) ? prefers("E", "EMP-", "00", "1") + random.digits(4) : null,
    account_number: has("bank details", 55) ? random.digits(8) : null,
    pay_date: daysAfter(period.end, prefers(-5, -3, 0, 5)),
    period_start: period.start,
    period_end: period.end,
    gross_pay: gross,
    total_deductions: has("total deductions", 85) ? withheld : null,
    net_pay: gross.minus(withheld),
    earnings,
    deductions,
  };

  const numbers = (header: string, cells: string[]): Column => ({ header, holds: "numbers", cells });
  const table = (header: string, rows: { description: string; amount: Big }[], middle: Column[]): Column[] => {
    const times = (months: number) => rows.map(({ amount }) => formats.cell(amount.times(months)));
    return [
      { header, holds: "prose", cells: rows.map(({ description }) => description) },
      ...middle,
      numbers(prefers("Amount", "This Period", "Current"), times(1)),
      ...(has("year-to-date column", 45) ? [numbers(prefers("YTD", "Year to Date"), times(taxMonth))] : []),
    ];
  };
  const hours = earnings.map((earning) => earning.hours?.toFixed(2) ?? "");
  const rates = earnings.map(({ rate }) => formats.cell(rate));
  const hourly = has("hourly pay", 65) ? [numbers(prefers("Hours", "Units"), hours), numbers("Rate", rates)] : [];
  const grossToDate = has("gross to date", 50) ? gross.times(taxMonth) : null;
  const addressed = has("home address", 55);
  const content: Content = {
    title: prefers("PAYSLIP", "Payslip", "Pay Advice", "Pay Statement"),
    recipients: addressed
      ? [{ heading: prefers(null, "Employee"), lines: [values.employee, ...address(random, "en-GB")] }]
      : [],
    facts: [
      [prefers("Employee", "Employee Name", "Name"), addressed ? null : values.employee],
      [prefers("Employee No.", "Employee ID", "Payroll No.", "Staff No."), values.employee_id],
      ...period.facts,
      ...habits.about("order of facts").shuffle<Pair>([
        [prefers("Pay Date", "Payment Date", "Date", "Paid On"), formats.date(values.pay_date)],
        [prefers("Bank Account", "Account No.", "Paid to Account"), values.account_number],
        ["Tax Code", has("tax code", 80) ? "1257L" : null],
        ["NI Number", has("insurance number", 60) ? `QQ${random.digits(6)}C` : null],
      ]),
    ],
    tables: [
      table(prefers("Earnings", "Payments", "Pay Element"), earnings, hourly),
      table(prefers("Deductions", "Deduction"), deductions, []),
    ],
    totals: [
      [prefers("Gross Pay", "Total Earnings", "Total Gross Pay", "Total Payments"), formats.money(gross)],
      [prefers("Total Deductions", "Deductions", "Less Deductions"), formats.money(values.total_deductions)],
      [prefers("Net Pay", "Net Pay", "Take-Home Pay", "Amount Paid", "Net Payment"), formats.money(values.net_pay)],
      [prefers("Gross Pay YTD", "Gross to Date"), formats.money(grossToDate)],
    ],
    notes: [prefers("Private and confidential.", "Keep this payslip for your tax records.", "Paid by bank transfer.")],
  };
  return { content, values };
}

function drawEarnings({ habits: { prefers, has }, random }: SampleContext) {
  const fixed = (description: string, amount: Big) => ({ description, hours: null, rate: null, amount });
  const timed = (description: string, hours: number, rate: Big) => ({
    description,
    hours,
    rate,
    amount: rate.times(hours),
  });
  // Multiples of 4p keep time and a half, for half hours, in whole pence.
  const rate = cents(random.int(310, 750) * 4);
  const regular = has("hourly pay", 65)
    ? [
        timed(prefers("Basic Pay", "Standard Hours", "Regular Pay"), random.int(260, 345) / 2, rate),
        ...(random.chance(65) ? [timed("Overtime", random.int(4, 36) / 2, rate.times(1.5))] : []),
      ]
    : [fixed(prefers("Salary", "Basic Salary", "Monthly Pay"), cents(random.int(200_000, 410_000)))];
  const extras = random.shuffle(["Bonus", "Shift Allowance", "Travel Allowance", "Commission"]);
  return [...regular, ...extras.slice(0, random.int(0, 2)).map((name) => fixed(name, cents(random.int(8, 90) * 500)))];
}

function drawDeductions({ habits: { prefers, has }, random }: SampleContext, gross: Big) {
  const taxable = gross.minus(1048);
  const deduction = (description: string, amount: Big) => ({ description, amount });
  return [
    deduction(prefers("Income Tax", "PAYE Tax", "Tax"), percentOf(taxable, 20)),
    deduction(prefers("National Insurance", "Employee NI"), percentOf(taxable, 8)),
    ...(has("pension", 80) ? [deduction(prefers("Pension", "Workplace Pension 5%"), percentOf(gross, 5))] : []),
    ...(random.chance(40)
      ? [deduction(random.pick(["Student Loan", "Union Dues", "Cycle Scheme"]), cents(random.int(12, 70) * 100))]
      : []),
  ];
}
