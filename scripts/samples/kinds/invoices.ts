import { dayOf2025, daysAfter, percentOf } from "../formats.ts";
import { address, partner, person } from "../parties.ts";
import type { Content, Kind, Pair, SampleContext } from "../sample.ts";
import { CATALOG } from "./catalog.ts";
import { LINE_ITEM_FIELDS, lineItems, serialNumber } from "./line-items.ts";

const { items: itemsField, ...sumFields } = LINE_ITEM_FIELDS;

export const invoices: Kind = {
  name: "invoices",
  description: "Synthetic invoices with line items, from fictional vendors.",
  locale: "en-US",
  labelFormat: "jsonl",
  issuers: 40,
  trades: Object.keys(CATALOG),
  documentsPerIssuer: [2, 3],
  fields: {
    invoice_number: { type: "id", required: true, description: "The number that the vendor gave the invoice." },
    invoice_date: { type: "date", required: true, description: "The day the invoice was issued." },
    due_date: { type: "date", description: "The day by which it must be paid." },
    po_number: { type: "id", description: "The number of the customer's purchase order." },
    vendor: { type: "text", required: true, description: "The company that issued the invoice." },
    customer: { type: "text", required: true, description: "The company that is billed." },
    ...sumFields,
    amount_paid: { type: "money", description: "What the customer has already paid." },
    balance_due: { type: "money", description: "What is left to pay, where the invoice lists payments." },
    items: itemsField,
  },
  compose,
};

function compose(context: SampleContext) {
  const { issuer, habits, formats, random, sequence } = context;
  const { prefers, has } = habits;
  const customer = partner(random.pick(["Hotels", "Clinic", "Studios", "Logistics", "Academy"]), random, "en-US");
  const issued = dayOf2025(sequence * 4, random.int(1, 115));
  const termDays = prefers(14, 30, 30, 45, 60);
  const totalLabel = has("payments", 35)
    ? prefers("Total", "Invoice Total", "Grand Total")
    : prefers("Total", "Total", "Invoice Total", "Grand Total", "Total Due", "Amount Due");
  const { table, totals, sums, items } = lineItems(context, issuer.trade, totalLabel);
  const paid = has("payments", 35) ? percentOf(sums.total, random.pick([0, 20, 25, 30, 40, 100])) : null;
  const values = {
    invoice_number: serialNumber(context, ["INV-", "INV", "", "00", "2025-", "SI-"]),
    invoice_date: issued,
    due_date: has("due date", 80) ? daysAfter(issued, termDays) : null,
    po_number: has("order reference", 65) ? random.pick(["PO-", "PO", "45000", "P"]) + random.digits(5) : null,
    vendor: issuer.name,
    customer: customer.name,
    ...sums,
    amount_paid: paid,
    balance_due: paid && sums.total.minus(paid),
    items,
  };

  const billTo = {
    heading: prefers("Bill To", "Bill To", "Sold To", "Invoice To", "Customer", null),
    lines: [customer.name, ...(random.chance(30) ? [`Attn: ${person(random)}`] : []), ...customer.address],
  };
  const shipTo = {
    heading: prefers("Ship To", "Deliver To"),
    lines: [random.pick([customer.name, "Receiving Dock", person(random)]), ...address(random, "en-US")],
  };
  const identity: Pair[] = [
    [prefers("Invoice No.", "Invoice #", "Invoice Number", "Number", "Document No."), values.invoice_number],
    [prefers("Invoice Date", "Invoice Date", "Date", "Date of Issue", "Issued"), formats.date(issued)],
  ];
  const content: Content = {
    title: prefers("INVOICE", "INVOICE", "Invoice", "Sales Invoice"),
    recipients: has("ship-to", 45) ? [billTo, shipTo] : [billTo],
    facts: [
      ...(has("date first", 25) ? identity.toReversed() : identity),
      ...habits.about("order of facts").shuffle<Pair>([
        [prefers("Due Date", "Due Date", "Payment Due", "Pay By", "Due"), formats.date(values.due_date)],
        [prefers("PO Number", "P.O. #", "Customer PO", "Your Order", "Order Ref"), values.po_number],
        [prefers("Customer No.", "Account #"), has("customer number", 40) ? `C${random.digits(5)}` : null],
        [prefers("Ship Date", "Order Date"), has("third date", 25) ? formats.date(daysAfter(issued, -3)) : null],
        [prefers("Terms", "Payment Terms"), has("terms", 50) ? `Net ${termDays}` : null],
      ]),
    ],
    tables: [table],
    totals: [
      ...totals,
      [prefers("Amount Paid", "Payments", "Paid to Date", "Deposit Received"), formats.money(paid)],
      [prefers("Balance Due", "Balance Due", "Amount Due", "Balance"), formats.money(values.balance_due)],
    ],
    notes: [
      prefers(
        "Thank you for your business.",
        `Please make checks payable to ${issuer.name}`,
        `Payment is due within ${termDays} days. Overdue balances carry a charge of 1.5% a month.`,
        `Please quote ${values.invoice_number} with your payment.`,
        "Returned payments incur a $35.00 fee. Report shortages within 5 days of delivery.",
      ),
    ],
  };
  return { content, values };
}
