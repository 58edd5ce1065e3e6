import { memoize } from "../cache.ts";
import type { Document } from "../document.ts";
import type { Kind } from "../engine.ts";
import { leavesOf, nameWords } from "../fields.ts";
import { guideFor } from "../prompt.ts";
import { byFrequency } from "./kinds.ts";
import { sheetOf } from "./sheet.ts";
import { isNumberTerm, termsOf, understand, weightsOf } from "./statements.ts";

/** A document must be at least this much like a dataset, as a share of how like it the dataset's own documents are. */
const MIN_FIT = 0.5;

const wordsIn = (text: string) => termsOf(text).filter((term) => term.length > 1 && !isNumberTerm(term));

function textOf(document: Document, locale: string): string {
  return sheetOf(document, locale)
    .lines.flatMap((line) => line.phrases.map((phrase) => phrase.text))
    .join("\n");
}

/** How typical each word is of a dataset: the share of its sample documents that have it. */
const profileOf = memoize((kind: Kind) => {
  const samples = kind.samples.map((sample) => new Set(wordsIn(textOf(sample, kind.locale))));
  const shareOf = (word: string) => samples.filter((words) => words.has(word)).length / samples.length;
  const typical = byFrequency(samples.flatMap((words) => [...words])).slice(0, 200);
  const weights = new Map(typical.map((word) => [word, shareOf(word) ** 2]));
  const coverage = (words: ReadonlySet<string>) =>
    [...weights].reduce((sum, [word, weight]) => sum + (words.has(word) ? weight : 0), 0);
  const usual = samples.reduce((sum, words) => sum + coverage(words), 0) / samples.length;
  return (words: ReadonlySet<string>) => coverage(words) / usual;
});

/** For a dataset with too few documents to go by: the share of its fields whose name or cues are printed. */
function labelFit(kind: Kind, text: string): number {
  const printed = ` ${termsOf(text).join(" ")} `;
  const leaves = leavesOf(kind.fields);
  const named = leaves.filter((leaf) => {
    const cues = [...weightsOf(guideFor(kind.prompt, leaf).cues ?? [])].filter(([, weight]) => weight > 0);
    const terms = [
      nameWords(leaf.keys.at(-1) ?? "")
        .join(" ")
        .toUpperCase(),
      ...cues.map(([statement]) => understand(statement)?.term),
    ];
    return terms.some((term) => term && printed.includes(` ${term} `));
  });
  return (0.9 * named.length) / Math.max(1, leaves.length);
}

export function classifyByLayout(document: Document, kinds: readonly Kind[]): string | null {
  const fits = kinds.map((kind) => {
    const text = textOf(document, kind.locale);
    return kind.samples.length >= 3 ? profileOf(kind)(new Set(wordsIn(text))) : labelFit(kind, text);
  });
  const best = Math.max(0, ...fits);
  return best >= MIN_FIT ? (kinds[fits.indexOf(best)]?.name ?? null) : null;
}
