import { expect, test } from "vitest";
import { builtInPrompt } from "../../../../../harness/prompts/prompt-files.ts";
import { extractByLayout } from "../../../../../pipeline/engines/layout/extract.ts";
import { inferByLayout } from "../../../../../pipeline/engines/layout/infer/infer.ts";
import { leavesOf, withoutExamples } from "../../../../../pipeline/records/fields.ts";
import { valuesOf } from "../../../../../pipeline/records/record.ts";
import { documentOf, promptWith } from "../../../../support/documents.ts";
import { columns } from "../../../../support/layout.ts";

const bill = (n) =>
  `BILL\n\nReference: B-10${n}\nIssued: 2024-03-0${n}\nCarrier: Swift Post\nTerms: ${n % 2 ? "Net" : "Cash"}\n\nArticle             Count     Sum\nBolt                    ${n}    ${n}.50\nLong threaded rod       2    8.00\nwith two nuts\n\nGrand sum: $${n + 8}.50\n`;
const badge = (n) =>
  `BADGE\n\nReference: V-20${n}\nVisitor: Guest Number ${"ABCDEFGH"[n]}\nHost: Front Desk\nMail: guest${n}@example.com\nEscorted: yes\n`;
const documents = (make, count) =>
  Promise.all(Array.from({ length: count }, (_, index) => documentOf(make(index + 1))));

test("a mixed batch gets one schema, with common fields and a section for each kind", async () => {
  const { fields, sections } = inferByLayout(
    [...(await documents(bill, 8)), ...(await documents(badge, 3))],
    promptWith(),
    "en-US",
  );
  expect(sections.map(({ name }) => name)).toEqual(["common", "bill", "badge"]);
  expect(
    Object.fromEntries(Object.entries(fields).map(([name, { type, section }]) => [name, `${type} in ${section}`])),
  ).toEqual({
    reference: "id in common",
    issued: "date in bill",
    carrier: "text in bill",
    terms: "enum in bill",
    grand_sum: "money in bill",
    rows: "list in bill",
    visitor: "text in badge",
    host: "text in badge",
    mail: "text in badge",
    escorted: "boolean in badge",
  });
  expect(fields.reference).toMatchObject({
    required: true,
    synonyms: ["reference"],
    examples: ["B-101", "B-102", "B-103"],
    reason: "Several kinds of document have it.",
  });
  expect(fields.terms.values).toEqual(["Cash", "Net"]);
  expect(fields.mail.format).toBe("email");
});

test("what it infers can be extracted, wrapped cells included", async () => {
  const bills = await documents(bill, 3);
  const fields = withoutExamples(inferByLayout(bills, promptWith(), "en-US").fields);
  expect(valuesOf(fields, extractByLayout(bills[1], fields, promptWith(), "en-US"))).toMatchObject({
    reference: "B-102",
    grand_sum: 10.5,
    rows: [
      { article: "Bolt", count: 2, sum: 2.5 },
      { article: "Long threaded rod with two nuts", count: 2, sum: 8 },
    ],
  });
});

test("the prompt's guides join labels, name lists, set types and drop fields", async () => {
  const batch = await Promise.all(
    ["Ref: 1001\nFax: 555\n", "Our no: 1002\nFax: 556\n", bill(1)].map((text) => documentOf(text)),
  );
  const guides = {
    number: { type: "id", synonyms: ["ref", "our no", "reference"] },
    fax: { drop: true },
    "lines.quantity": { synonyms: ["count"] },
    "lines.amount": { synonyms: ["sum"] },
  };
  const { fields } = inferByLayout(batch, promptWith(guides), "en-US");
  expect(fields.number).toMatchObject({ type: "id", synonyms: ["ref", "our no", "reference"] });
  expect(Object.keys(fields).filter((name) => ["fax", "ref", "our_no"].includes(name))).toEqual([]);
  expect(Object.keys(fields.lines.item.fields)).toEqual(["article", "quantity", "amount"]);
});

test("one label under two headings is two fields", async () => {
  const batch = await documents((n) => `Sender\nName: Acme ${"ABC"[n]}\n\nReceiver\nName: Bolt ${"ABC"[n]}\n`, 2);
  const { fields } = inferByLayout(batch, promptWith(), "en-US");
  expect(valuesOf(fields, extractByLayout(batch[0], fields, promptWith(), "en-US"))).toEqual({
    sender: { name: "Acme B" },
    receiver: { name: "Bolt B" },
  });
});

const DEFAULTS = builtInPrompt("infer-schema").prompt;
const namesOf = (batch, locale = "en-US") =>
  leavesOf(inferByLayout(batch, DEFAULTS, locale).fields).map(({ name }) => name);

test("issuers' different words become one field, and one table", async () => {
  const wordings = [
    ["Invoice no.", "Waybill", "Description", "Each", "Grand total"],
    ["Invoice #", "Waybill no.", "Article", "Price", "Total"],
    ["Invoice number", "Waybill number", "Description", "Price", "Amount due"],
  ];
  const batch = await documents((n) => {
    const [number, waybill, what, price, total] = wordings[n % 3];
    const table = columns(
      [16, -4, -7, -7],
      [what, "Qty", price, "Amount"],
      ["Bolt", n, "2.00", `${2 * n}.00`],
      ["Rod", 1, "8.00", "8.00"],
    );
    return `INVOICE\n\n${number}: B-${n}\n${waybill}: W${n}77\n\n${table}\n${total}: $${2 * n + 8}.00\n`;
  }, 9);
  expect(namesOf(batch).sort()).toEqual([
    "invoice_number",
    "items.amount",
    "items.description",
    "items.quantity",
    "items.unit_price",
    "total",
    expect.stringMatching(/^waybill/),
  ]);
});

test("addresses, names, sentences and what few documents have become no fields", async () => {
  const text = (n) =>
    `Bill to:\nRowan Ashgrove\n4471\n\n12 Quay Road      77104\n\nLate payments are charged a fee of $25.00\nPage 1 of 1\nTotal: ${n}.00\n${n === 1 ? "Pallet: 4\n" : ""}`;
  expect(namesOf(await documents(text, 6)).sort()).toEqual(["customer", "total"]);
});

test("a label without a colon is known by recurring before other words, and a range is two fields", async () => {
  const text = (n) => `Vessel      Star of ${"ABCDEFGH"[n]}bury\nVoyage: 2026-03-0${n} - 2026-04-0${n}\n`;
  const batch = await documents(text, 6);
  const { fields } = inferByLayout(batch, DEFAULTS, "en-US");
  expect(valuesOf(fields, extractByLayout(batch[0], fields, promptWith(), "en-US"))).toEqual({
    vessel: "Star of Bbury",
    voyage_start: "2026-03-01",
    voyage_end: "2026-04-01",
  });
});

test("a German invoice has its number", async () => {
  const batch = await documents(
    (n) => `Rechnung Nr. 2026-00${n}\nRechnungsdatum: 0${n}.03.2026\nGesamtbetrag: 1${n},00 €\n`,
    5,
  );
  expect(namesOf(batch, "de-DE")).toEqual(["invoice_number", "date", "total"]);
});

test("orders are a kind apart from the invoices that have the same fields", async () => {
  const batch = await documents(
    (n) =>
      `${n > 4 ? "PURCHASE ORDER\nBuyer's agent: Desk" : "INVOICE\nCarrier: Post"} ${"ABCDEFGHI"[n]}\nDate: 2026-03-0${n}\nTotal: ${n}.00\n`,
    7,
  );
  expect(inferByLayout(batch, DEFAULTS, "en-US").sections.map(({ name }) => name)).toEqual([
    "common",
    "invoice",
    "purchase_order",
  ]);
});

test("a tax's label with its rate is a label, and no value of the line above", async () => {
  const invoice = (n) =>
    columns(
      [14, -12],
      `Facture n° F-10${n}`,
      "",
      ["Total HT", `${n}00,00 €`],
      ["TVA 20 %", `${2 * n}0,00 €`],
      ["Total TTC", `${12 * n}0,00 €`],
    );
  const { fields } = inferByLayout(await documents(invoice, 4), builtInPrompt("infer-schema").prompt, "fr-FR");
  expect(fields).toMatchObject({ subtotal: { type: "money" }, tax: { type: "money" }, total: { type: "money" } });
});
