import { expect, test } from "vitest";
import { extractByLayout } from "../../../../../pipeline/engines/layout/extract.ts";
import { inferByLayout } from "../../../../../pipeline/engines/layout/infer/infer.ts";
import { withoutExamples } from "../../../../../pipeline/records/fields.ts";
import { valuesOf } from "../../../../../pipeline/records/record.ts";
import { documentOf, promptWith } from "../../../../support/documents.ts";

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
    reason: expect.stringContaining("11 of 11"),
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
