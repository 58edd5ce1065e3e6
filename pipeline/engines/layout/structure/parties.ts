import { groupBy } from "../../../base/group-by.ts";
import type { ParsedDocument, ParsedLine, Phrase } from "../../../locate/parsed-document.ts";
import { neighbour, perDocument } from "../../../locate/parsed-document.ts";
import { lettersAndDigits } from "../../../values/characters.ts";
import { CAPTION, CONTACT, HAS_LEGAL_FORM, SALUTATION } from "./address-words.ts";
import type { Address } from "./addresses.ts";
import { addressesIn } from "./addresses.ts";
import { headingsOf } from "./sections.ts";
import { linesUp } from "./table.ts";

/** The share of a page's height that its head takes, and its foot. */
const MARGIN = 0.12;
const ATTENTION = /^(?:z\. ?hd?\.|att(?:ention|n)|t\.a\.v\.|[àa] l.attention|c\/o|herrn?|frau)(?!\p{L})/iu;
const BUSINESS_DETAIL =
  /(?<!\p{L})(?:tel|tél|telefon|fon|phone|fax|iban|siret|siren|rcs|hr[ab]|kvk|c\.?i\.?f)(?!\p{L})/iu;
const DETAIL_LINES = 2;
/** In line heights. */
const DETAIL_REACH = 2.5;

export const nameIn = ({ phrase, end }: Address) => phrase.text.slice(0, end);
const keyOf = (address: Address) => lettersAndDigits(nameIn(address));

/** Whether the page calls an address something: over it, beside it, or over the form that it is filled into. */
function isCalled({ phrase, above, block: [top = phrase] }: Address, caption: RegExp): boolean {
  const beside = top.line.phrases[top.index - 1];
  const inForm = beside?.text.endsWith(":")
    ? [neighbour(top.line, beside, -1, DETAIL_REACH), headingsOf(top.line.parsed)[top.line.index]]
    : [];
  return [above, beside, ...inForm].some((one) => one && caption.test(one.text));
}

function hasBusinessDetails({ block }: Address): boolean {
  const lines = [...block];
  for (let count = 0; count < DETAIL_LINES; count++) {
    const last = lines.at(-1);
    const next = last && neighbour(last.line, last, 1, DETAIL_REACH);
    if (next && linesUp(next, last)) lines.push(next);
  }
  return lines.some(({ text }) => CONTACT.test(text) || BUSINESS_DETAIL.test(text));
}

/** Above 0 where more speaks for a name being the sender's than the recipient's. `own` are the addresses with that name. */
function leaning(own: readonly Address[], all: readonly Address[], foot: string): number {
  const isOneLine = ({ block }: Address) => block.length === 1;
  const signs: [number, (address: Address) => boolean][] = [
    [6, (address) => isCalled(address, CAPTION.sender)],
    [-6, (address) => isCalled(address, CAPTION.recipient)],
    [-3, (address) => isCalled(address, CAPTION.delivery)],
    // The line over an envelope's window, or at the foot of a letter.
    [2, isOneLine],
    [-3, ({ above }) => all.some((other) => isOneLine(other) && other.phrase === above && !own.includes(other))],
    [-3, ({ block }) => block.some(({ text }) => SALUTATION.test(text) || ATTENTION.test(text))],
    [2, (address) => foot.includes(keyOf(address))],
    [1, hasBusinessDetails],
    [1, ({ phrase: { line } }) => line.page.number === 1 && line.top < MARGIN * line.page.height],
  ];
  return signs.reduce((sum, [weight, holds]) => (own.some(holds) ? sum + weight : sum), 0);
}

/** Who sent a letter or an invoice and who gets it, as far as its addresses tell. */
export const partiesOf = perDocument((parsed): { sender: Address[]; recipient: Address[] } => {
  const all = addressesIn(parsed).sort((a, b) => a.phrase.position - b.phrase.position);
  const isInFoot = ({ top, page }: ParsedLine) => page.number === 1 && top > (1 - MARGIN) * page.height;
  const foot = lettersAndDigits(
    parsed.lines.flatMap((line) => (isInFoot(line) ? line.phrases.map(({ text }) => text) : [])).join(""),
  );
  const names = [...groupBy(all, keyOf).values()].map((own) => ({ own, leans: leaning(own, all, foot) }));
  // Of two that nothing tells apart, the first is the letterhead. One alone may be under a logo.
  const sender = names.toSorted((a, b) => b.leans - a.leans).find(({ leans }) => leans >= (names.length > 1 ? 0 : 1));
  const recipient = names
    .filter((name) => name !== sender && name.leans <= 1)
    .filter(({ own }) => own.some((address) => !isCalled(address, CAPTION.delivery)))
    .toSorted((a, b) => a.leans - b.leans)[0];
  return { sender: sender?.own ?? [], recipient: recipient?.own ?? [] };
});

/** Where a party's name ends in a phrase that goes on with its address. */
export function endOfPartyName(phrase: Phrase): number | undefined {
  const { sender, recipient } = partiesOf(phrase.line.parsed);
  return (sender.find((one) => one.phrase === phrase) ?? recipient.find((one) => one.phrase === phrase))?.end;
}

/** Whether the document shows a text to be a name: it heads an address, has a legal form, or is printed again. */
export function isKnownName(parsed: ParsedDocument, name: string): boolean {
  const printed = parsed.lines.flatMap(({ phrases }) => phrases.filter(({ text }) => text.includes(name)));
  // What heads every page is printed again too, a stamp included.
  const isRepeated = new Set(printed.map(({ line }) => Math.round(line.top))).size > 1;
  return isRepeated || HAS_LEGAL_FORM.test(name) || addressesIn(parsed).some((address) => nameIn(address) === name);
}
