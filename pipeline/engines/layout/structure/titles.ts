import type { ParsedDocument } from "../../../locate/parsed-document.ts";
import { perDocument } from "../../../locate/parsed-document.ts";
import { isPrice } from "./table.ts";

/** What documents call themselves, in English, German, French, Spanish and Dutch. */
const KINDS =
  "invoice|bill|receipt|order|statement|payslip|slip|stub|advice|note|quote|quotation|contract|agreement|report|certificate|\\p{L}*rechnung|quittung|bestellung|\\p{L}*auszug|gutschrift|angebot|vertrag|facture|commande|relevé|devis|factura|pedido|recibo|factuur|offerte";
const TITLE = new RegExp(`^(?:\\p{L}+ ){0,2}(?:${KINDS})(?: of \\p{L}+)?$`, "iu");
const TITLE_LINES = 8;

export const isTitle = (text: string) => TITLE.test(text);

/** A document's title: one of the usual ones near its top, or else a single word that has its first line to itself. */
export function titleOf({ lines }: ParsedDocument): string | undefined {
  const texts = lines.slice(0, TITLE_LINES).flatMap(({ phrases }) => phrases.map(({ text }) => text));
  const alone = lines[0]?.phrases.length === 1 && /^\p{L}+$/u.test(texts[0] ?? "") ? texts[0] : undefined;
  return texts.find(isTitle) ?? alone;
}

const CREDIT_NOTES =
  "credit[ _-]?(?:note|memo)|gutschrift|stornorechnung|rechnungskorrektur|(?:facture d.)?avoir|creditnota|creditfactuur|factura rectificativa|nota de (?:crédito|abono)";
export const NAMES_CREDIT_NOTE = new RegExp(CREDIT_NOTES, "iu");
const CREDIT_NOTE = new RegExp(
  `^(?:${CREDIT_NOTES})(?!\\p{L})|^(?:\\p{L}+ ){1,2}(?:${CREDIT_NOTES})(?:$| n[or°]| #|:| \\S*\\d)`,
  "iu",
);

/** Its amounts are often printed without the sign that sets them apart from an invoice's. */
export const isCreditNote = perDocument(({ lines }) =>
  lines.some(
    ({ page, top, phrases }) =>
      page.number === 1 &&
      top < page.height / 2 &&
      phrases.length < 4 &&
      phrases.some(({ text }) => CREDIT_NOTE.test(text)) &&
      !phrases.some(isPrice),
  ),
);

/** Documents that have an invoice's fields and must not be booked as one. Only their titles tell them apart. */
const LOOKALIKE =
  /purchase order|credit note|quot(?:e|ation)|delivery note|bestellung|gutschrift|angebot|commande|devis|pedido|offerte/i;
const OF_A_SALE = /invoice|bill|receipt|order|contract|rechnung|quittung|factu|recibo/i;

/** The same for documents whose titles say that they may be of one kind. Issuers call the paper for a sale many things. */
export function familyOf(document: ParsedDocument): { name: string; isApart: boolean } {
  const title = titleOf(document)?.toLowerCase();
  const lookalike = LOOKALIKE.exec(title ?? "")?.[0];
  if (lookalike) return { name: lookalike, isApart: true };
  return { name: !title || OF_A_SALE.test(title) ? "sale" : (title.split(" ").at(-1) ?? title), isApart: false };
}
