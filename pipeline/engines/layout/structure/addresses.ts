import type { ParsedDocument, Phrase } from "../../../locate/parsed-document.ts";
import { neighbour } from "../../../locate/parsed-document.ts";
import { isPrice, linesUp } from "./table.ts";
import { isTitle } from "./titles.ts";
/** A name with a postal address. */
export interface Address {
  /** The name runs from the start of this phrase to `end`. */
  phrase: Phrase;
  end: number;
  /** From the top to the line with the postcode. An address on one line has only that. */
  block: Phrase[];
  /** What stands directly over the block. */
  above: Phrase | undefined;
}

export const CONTACT =
  /\S@[\w-]+\.\p{L}|www\.|https?:|\.com\b|(?<![\d\p{L}])\d{2,4}\)?[ .-]+\d{3,4}[ .-]?\d{4}(?!\d)/iu;
/** Too long for a house number or most postcodes. */
export const LONG_NUMBER = /\d{6}/;
const MOST_LINES = 7;
/** In line heights. */
const REACH = { line: 1, caption: 2.5 };
/** Before the town as in most of Europe, or after it as in North America, Australia and Britain. */
const POSTCODE =
  /(?:^|[,·•∙|*–-] )(?:[A-Z]{1,2}[- ])?\d{4,5}(?: ?[A-Z]{2})? \p{Lu}\p{L}[^\d:]*(?:\d\d?)?$|\p{L},? [A-Z]{2,3},? \d{4,5}(?:-\d{4})?(?:,? \D+)?$|(?:^| )(?:[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}|[A-Z]\d[A-Z] \d[A-Z]\d)(?:,? \D+)?$/u;
const LEGAL_FORM = String.raw`(?:g?GmbH|AG|KG|UG|OHG|GbR|SE|e\. ?[KV]\.|SARL|SASU?|EURL|S\.?[AL]\.?U?|[BN]\.?V\.?|Inc\.?|Ltd\.?|LL[CP]|PLC)(?![\p{L}-])`;
export const HAS_LEGAL_FORM = new RegExp(String.raw`\S ${LEGAL_FORM}|^${LEGAL_FORM} `, "u");
const SEPARATOR = new RegExp(String.raw` [·•∙|*/–-] |, (?!${LEGAL_FORM})`, "u");
/** Where no mark parts the name from the street, its legal form does. */
const UP_TO_LEGAL_FORM = new RegExp(
  String.raw`^(?:[^\s\d:]+ ){1,5}${LEGAL_FORM}(?: & Co\.?(?: KG)?)?(?= \p{Lu}\D+ \d| \d)`,
  "u",
);
export const SALUTATION =
  /^(?:an|aan|to|herrn?|frau|firma|familie|eheleute|(?:m\.?|mr\.?|monsieur)(?: (?:et|and|&) (?:mme|mrs|madame)\.?)?|mme\.?|madame|mrs?\.?|ms\.?|de heer|mevrouw)$/i;
/** "Bill to", and its like without a colon. */
export const CAPTION = {
  sender:
    /^(?:(?:bill )?from|sold by|seller|supplier|vendor|issuer|(?:service )?provider|rechnungsaussteller|remit to|absender|verkäufer|lieferant|rechnungssteller|[ée]metteur|fournisseur|vendeur|emisor|datos del emisor|proveedor|leverancier)(?: ?[:/].*)?$/i,
  recipient:
    /^(?:to|(?:bill(?:ed)?|invoice|sold) to|billing address|buyer|customer|cliente?|käufer|kunde|rechnung an|(?:rechnungs)?empfänger|rechnungs(?:adresse|anschrift)|(?:adressé|facturé|facturer) [àa]|adresse de facturation|destinataire|acheteur|facturar a|datos del cliente|klant|factuuradres)(?: ?[:/].*)?$/i,
  delivery:
    /^(?:(?:ship|deliver)(?:ped|ed)? to|(?:shipping|delivery) address|liefer(?:adresse|anschrift)|warenempfänger|livré [àa]|adresse d(?:e livraison|u chantier)|enviar a|afleveradres)(?: ?[:/].*)?$/i,
};
/** What is printed across the top of a page, and is nobody's name. */
const BANNER =
  /^[*=#<!~-]{2}|^\P{L}*(?:(?:(?:customer|merchant|office|file|duplicate|original|reprint|copy|draft|paid|void|sample|overdue|kopie|duplikat|entwurf|bezahlt|duplicata|copie|payée?|acquittée|copia|pagad[oa]|betaald)\P{L}*)+)$/iu;

export const isBanner = (text: string) => BANNER.test(text);
const isCaption = ({ text }: Phrase) =>
  text.endsWith(":") || Object.values(CAPTION).some((one) => one.test(text) && !/: ./.test(text));

/** Where the name ends in "Name · Street 1 · 12345 Town". */
function endOfNameInLine({ text }: Phrase): number | null {
  const [name = "", ...others] = text.split(SEPARATOR);
  // A bank's line at the foot of a letter has as many parts, and numbers too.
  const town = others
    .slice(0, 4)
    .findIndex((_, index) => index > 0 && POSTCODE.test(others.slice(index - 1, index + 1).join(", ")));
  const street = others.slice(0, Math.max(0, town)).join(" ");
  if (/\d/.test(street) && !/\d{4} ?\d{3}/.test(street) && !/:|^\d|\d\p{L}?$/u.test(name)) return name.length;
  return /\d{4,5} \p{Lu}/u.test(text) ? (UP_TO_LEGAL_FORM.exec(text)?.[0].length ?? null) : null;
}

function blockEndingAt(last: Phrase): Phrase[] {
  const block = [last];
  for (let top = last; block.length < MOST_LINES; block.unshift(top)) {
    const next = neighbour(top.line, top, -1, REACH.line);
    const isPart =
      next &&
      linesUp(next, top) &&
      !isCaption(next) &&
      /\p{L}/u.test(next.text) &&
      !isPrice(next) &&
      !isBanner(next.text);
    if (!isPart || POSTCODE.test(next.text) || endOfNameInLine(next) !== null || isTitle(next.text)) break;
    top = next;
  }
  return block;
}

function mayBeName({ text }: Phrase): boolean {
  return (
    /\p{L}{3}/u.test(text) &&
    !/ (?:to|by|as|your) /.test(text) &&
    !/^(?:no\.? ?)?\d+\S*,? |^\(|[:@]|\d{4}|, \S+ \S+.*\d/i.test(text) &&
    !SALUTATION.test(text)
  );
}

function addressEndingAt(last: Phrase): Address[] {
  const withAbove = (phrase: Phrase, end: number, block: Phrase[]) => {
    const [top = phrase] = block;
    return [{ phrase, end, block, above: neighbour(top.line, top, -1, REACH.caption) }];
  };
  const end = endOfNameInLine(last);
  if (end !== null) return withAbove(last, end, [last]);
  if (!POSTCODE.test(last.text)) return [];
  const lines = blockEndingAt(last);
  // A letterhead's name is often set apart from its street.
  const over = lines.length === 2 && lines[0] ? neighbour(lines[0].line, lines[0], -1, REACH.caption) : undefined;
  const block = over && HAS_LEGAL_FORM.test(over.text) && endOfNameInLine(over) === null ? [over, ...lines] : lines;
  // The street comes between, unless it shares the postcode's line.
  const names = block.slice(0, /^\D*\d.*, .*\d{4}/.test(last.text) ? -1 : -2).filter(mayBeName);
  const name = names.find(({ text }) => HAS_LEGAL_FORM.test(text)) ?? names[0];
  return name ? withAbove(name, name.text.length, block) : [];
}

/** Those on the first page and the last, where letters and invoices have them. */
export function addressesIn({ lines }: ParsedDocument): Address[] {
  const pages = [lines[0]?.page, lines.at(-1)?.page];
  return lines
    .filter(({ page }) => pages.includes(page))
    .flatMap(({ phrases }) => phrases.filter(({ text }) => /\d{4}|\d[A-Z]/.test(text)).flatMap(addressEndingAt));
}
