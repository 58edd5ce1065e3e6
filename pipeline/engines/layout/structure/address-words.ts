const anyOf = (...patterns: RegExp[]) => new RegExp(patterns.map(({ source }) => source).join("|"), "u");
const caption = (...languages: string[]) => new RegExp(`^(?:${languages.join("|")})(?: ?[:/].*)?$`, "i");

export const CONTACT =
  /\S@[\w-]+\.\p{L}|www\.|https?:|\.com\b|(?<![\d\p{L}])\d{2,4}\)?[ .-]+\d{3,4}[ .-]?\d{4}(?!\d)/iu;
/** Too long for a house number or most postcodes. */
export const LONG_NUMBER = /\d{6}/;

/** A line that ends in a postcode with its town. */
export const POSTCODE = anyOf(
  // Most of Europe: "D-24103 Kiel", "3511 NH Utrecht", "75371 Paris Cedex 08".
  /(?:^|[,·•∙|*–-] )(?:[A-Z]{1,2}[- ])?\d{4,5}(?: ?[A-Z]{2})? \p{Lu}\p{L}[^\d:]*(?:\d\d?)?$/u,
  // The United States and Australia: "Dayton, OH 45402".
  /\p{L},? [A-Z]{2,3},? \d{4,5}(?:-\d{4})?(?:,? \D+)?$/u,
  // Britain and Canada: "LS1 4AB", "K1A 0B1".
  /(?:^| )(?:[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}|[A-Z]\d[A-Z] \d[A-Z]\d)(?:,? \D+)?$/,
);

export const LEGAL_FORM = String.raw`(?:g?GmbH|AG|KG|UG|OHG|GbR|SE|e\. ?[KV]\.|SARL|SASU?|EURL|S\.?[AL]\.?U?|[BN]\.?V\.?|Inc\.?|Ltd\.?|LL[CP]|PLC)(?![\p{L}-])`;
export const HAS_LEGAL_FORM = new RegExp(String.raw`\S ${LEGAL_FORM}|^${LEGAL_FORM} `, "u");

export const SALUTATION =
  /^(?:an|aan|to|herrn?|frau|firma|familie|eheleute|(?:m\.?|mr\.?|monsieur)(?: (?:et|and|&) (?:mme|mrs|madame)\.?)?|mme\.?|madame|mrs?\.?|ms\.?|de heer|mevrouw)$/i;

/** What a line of an address has that is not its name. */
export const NOT_A_NAME = anyOf(
  // A house number, a registration number, or a street among other parts.
  /^(?:[Nn][Oo]\.? ?)?\d+\S*,? |\d{4}|, \S+ \S+.*\d/,
  // A remark, a label or an e-mail address.
  /^\(|[:@]/,
  // A sentence, such as "Assigned to a bank".
  / (?:to|by|as|your) /,
);

/** What stands over an address, in English, German, French, Spanish and Dutch. */
export const CAPTION = {
  sender: caption(
    "(?:bill )?from|sold by|seller|supplier|vendor|issuer|(?:service )?provider|remit to",
    "absender|verkäufer|lieferant|rechnungs(?:aus)?steller",
    "[ée]metteur|fournisseur|vendeur",
    "(?:datos del )?emisor|proveedor",
    "leverancier",
  ),
  recipient: caption(
    "to|(?:bill(?:ed)?|invoice|sold) to|billing address|buyer|customer|client",
    "käufer|kunde|rechnung an|(?:rechnungs)?empfänger|rechnungs(?:adresse|anschrift)",
    "(?:adressé|facturé|facturer) [àa]|adresse de facturation|destinataire|acheteur",
    "facturar a|(?:datos del )?cliente",
    "klant|factuuradres",
  ),
  delivery: caption(
    "(?:ship|deliver)(?:ped|ed)? to|(?:shipping|delivery) address",
    "liefer(?:adresse|anschrift)|warenempfänger",
    "livré [àa]|adresse d(?:e livraison|u chantier)",
    "enviar a",
    "afleveradres",
  ),
};

const STAMP_WORDS = [
  "customer|merchant|office|file|duplicate|original|reprint|copy|draft|paid|void|sample|overdue",
  "kopie|duplikat|entwurf|bezahlt|duplicata|copie|payée?|acquittée|copia|pagad[oa]|betaald",
].join("|");

/** What is printed across the top of a page and is nobody's name: it is framed by marks, or has only a stamp's words. */
export const STAMP = new RegExp(String.raw`^[*=#<!~-]{2}|^\P{L}*(?:(?:${STAMP_WORDS})\P{L}*)+$`, "iu");
