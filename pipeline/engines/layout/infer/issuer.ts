import { z } from "zod";
import type { ParsedLine } from "../../../locate/parsed-document.ts";
import { parseDocument } from "../../../locate/parsed-document.ts";
import type { Document } from "../../../read/page/document.ts";
import { lettersAndDigits } from "../../../values/characters.ts";
import { letterheadOf } from "./observations.ts";

const HEAD_LINES = 6;
const BODY_WORDS = 300;
const LONGEST_NAME = 60;

/** What tells one issuer's documents from another's. */
export const issuerSchema = z.object({
  /** Its letterhead, if it has one. */
  name: z.string().nullable(),
  /** The words and long numbers at the top of the first page, where its address is. */
  head: z.array(z.string()),
  /** The first page's words, which are mostly its template's. */
  body: z.array(z.string()),
});
export type Issuer = z.infer<typeof issuerSchema>;

export function issuerOf(document: Document, locale: string): Issuer {
  const parsed = parseDocument({ ...document, pages: document.pages.slice(0, 1) }, locale);
  const termsIn = (lines: readonly ParsedLine[], pattern: RegExp) => [
    ...new Set(lines.flatMap(({ phrases }) => phrases.flatMap(({ text }) => text.toUpperCase().match(pattern) ?? []))),
  ];
  return {
    name: letterheadOf(parsed)?.slice(0, LONGEST_NAME) ?? null,
    head: termsIn(parsed.lines.slice(0, HEAD_LINES), /\p{L}{3,}|\d{4,}/gu),
    body: termsIn(parsed.lines, /\p{L}{3,}/gu).slice(0, BODY_WORDS),
  };
}

function sharedShare(a: readonly string[], b: readonly string[]): number {
  const others = new Set(b);
  const shared = a.filter((term) => others.has(term)).length;
  return shared / Math.max(1, a.length + b.length - shared);
}

/** From 0 to 1. */
export function likenessOf(a: Issuer, b: Issuer): number {
  return (2 * sharedShare(a.head, b.head) + sharedShare(a.body, b.body)) / 3;
}

const LIKENESS = { sameName: 0.3, otherName: 0.7, noName: 0.55 };

/** Many issuers share a template, so it takes more than that where their letterheads differ. */
export function isSameIssuer(a: Issuer, b: Issuer): boolean {
  const [left, right] = [a.name, b.name].map((name) => name && lettersAndDigits(name));
  return (
    likenessOf(a, b) >= (left && right ? (left === right ? LIKENESS.sameName : LIKENESS.otherName) : LIKENESS.noName)
  );
}

/** Each next item is the one that is least like any before it. */
export function unlikeFirst<T extends { issuer: Issuer }>(items: readonly T[], known: readonly Issuer[] = []): T[] {
  const nearest = new Map(
    items.map((item) => [item, Math.max(0, ...known.map((one) => likenessOf(item.issuer, one)))]),
  );
  const order: T[] = [];
  while (nearest.size) {
    const [next] = [...nearest].reduce((best, other) => (other[1] < best[1] ? other : best));
    order.push(next);
    nearest.delete(next);
    for (const [item, likeness] of nearest) nearest.set(item, Math.max(likeness, likenessOf(item.issuer, next.issuer)));
  }
  return order;
}
