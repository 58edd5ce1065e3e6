import { memoize } from "../base/memo.ts";
import { own } from "../base/own.ts";
import type { Prompt } from "../prompts/prompt.ts";

const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;
const segmenter = new Intl.Segmenter(undefined, { granularity: "word" });

export function wordsIn(text: string): string[] {
  const plain = text.normalize("NFKC").toLowerCase();
  const spaced = UNSPACED.test(plain) ? [...segmenter.segment(plain)].map(({ segment }) => segment).join(" ") : plain;
  return spaced.match(/[\p{L}\p{M}]+|\d+(?:[.,]\d+)*/gu) ?? [];
}

/** Cuts plural and verb endings, then all past the seventh letter, which does for other languages' endings too. */
function stemOf(word: string): string {
  if (word.length <= 3 || /\d/.test(word)) return word;
  return word
    .replace(/ies$/, "y")
    .replace(/(?<![su])s$/, "")
    .replace(/(?<=.{4})(?:ing|ed|e)$/, "")
    .slice(0, 7);
}

/** The words and phrases that the answer prompt lists under a name, such as `comparison`. */
export function vocabulary(prompt: Prompt, name: string): string[] {
  return (own(prompt.fields, name)?.synonyms ?? []).map((phrase) => wordsIn(phrase).join(" "));
}

export function mentions(text: string, phrases: readonly string[]): boolean {
  const words = ` ${wordsIn(text).join(" ")} `;
  return phrases.some((phrase) => words.includes(` ${phrase} `));
}

export const fillerOf = memoize((prompt: Prompt): ReadonlySet<string> => new Set(vocabulary(prompt, "filler")));

/** The stems of a text that say what it is about. */
export function stemsWithout(filler: ReadonlySet<string>, text: string): string[] {
  return wordsIn(text)
    .filter((word) => !filler.has(word))
    .map(stemOf);
}
