export const ISO_CODES = Intl.supportedValuesOf("currency").join("|");
const LOCAL_SYMBOLS = "RM|Rp|Rs|R|Fr|SFr|kr|Kr|zł|Kč|Ft|lei|лв|руб|грн|元|円|원";
/** A currency as printed beside an amount: a symbol such as US$, an ISO code or a local abbreviation. */
export const CURRENCY = `(?:[A-Z]{0,3}\\p{Sc}|(?:${ISO_CODES}|${LOCAL_SYMBOLS})(?!\\p{L})\\.?)`;

const HAS_CURRENCY = new RegExp(`(?<!\\p{L})${CURRENCY}`, "u");

export function hasCurrency(text: string): boolean {
  return HAS_CURRENCY.test(text);
}
