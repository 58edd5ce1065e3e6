import { byFrequency } from "../../base/clustering.ts";
import { memoize } from "../../base/memo.ts";
import { parseDocument } from "../../locate/parsed-document.ts";
import { guideFor } from "../../prompts/prompt.ts";
import type { Document } from "../../read/page/document.ts";
import { leavesOf, nameKey, nameWords } from "../../records/fields.ts";
import { DEFAULT_LOCALE } from "../../values/parse.ts";
import type { Kind } from "../requests.ts";
import { isNumberTerm, parseFeature, termsOf, weightsOf } from "./features/wording.ts";
import { titleOf } from "./structure/titles.ts";

/** A document must be at least this much like a dataset, as a share of how like it the dataset's own documents are. */
const MIN_FIT = 0.5;
/** The kinds of an inferred schema were made from these very documents, so each is of one or another. */
const MIN_INFERRED_FIT = 0.1;
const TITLE_FIT = 0.5;

const wordsIn = (text: string) => termsOf(text).filter((term) => term.length > 1 && !isNumberTerm(term));

function textOf(document: Document, locale: string): string {
  return parseDocument(document, locale)
    .lines.flatMap((line) => line.phrases.map((phrase) => phrase.text))
    .join("\n");
}

const MIN_SAMPLES = 3;
const TYPICAL_WORDS = 200;

/** The words most typical of a dataset, each with the share of its sample documents that have it. */
const profileOf = memoize((kind: Kind) => {
  const samples = kind.samples.map((sample) => new Set(wordsIn(textOf(sample, kind.locale))));
  const shareOf = (word: string) => (samples.filter((words) => words.has(word)).length + 0.5) / (samples.length + 1);
  const typical = byFrequency(samples.flatMap((words) => [...words])).slice(0, TYPICAL_WORDS);
  const shares = new Map(typical.map((word) => [word, shareOf(word)]));
  const coverage = (words: ReadonlySet<string>) =>
    [...shares].reduce((sum, [word, share]) => sum + (words.has(word) ? share ** 2 : 0), 0);
  const usual = samples.reduce((sum, words) => sum + coverage(words), 0) / samples.length;
  return { typical, shareOf, fit: (words: ReadonlySet<string>) => coverage(words) / usual };
});

/** Invoices and orders share most of their words. Naive Bayes over those that a document has and lacks tells them apart. */
function likeliest(kinds: readonly Kind[], words: ReadonlySet<string>): Kind | undefined {
  const vocabulary = [...new Set(kinds.flatMap((kind) => profileOf(kind).typical))];
  const likelihoods = kinds.map((kind) =>
    vocabulary.reduce((sum, word) => {
      const share = profileOf(kind).shareOf(word);
      return sum + Math.log(words.has(word) ? share : 1 - share);
    }, 0),
  );
  return kinds[likelihoods.indexOf(Math.max(...likelihoods))];
}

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
      ...(leaf.field.synonyms ?? []).map((synonym) => termsOf(synonym).join(" ")),
      ...cues.map(([feature]) => parseFeature(feature)?.term),
    ];
    return terms.some((term) => term && printed.includes(` ${term} `));
  });
  return (0.9 * named.length) / Math.max(1, leaves.length);
}

export function classifyByLayout(document: Document, kinds: readonly Kind[]): string | null {
  const text = textOf(document, kinds[0]?.locale ?? DEFAULT_LOCALE);
  const words = new Set(wordsIn(text));
  const title = nameKey(titleOf(parseDocument(document, kinds[0]?.locale ?? DEFAULT_LOCALE)) ?? "");
  const isInferred = ({ fields }: Kind) => Object.values(fields).some(({ section }) => section);
  // An inferred kind is named by its documents' title.
  const titleFit = (kind: Kind) => (isInferred(kind) && nameKey(kind.name) === title ? TITLE_FIT : 0);
  const hasSamples = (kind: Kind) => kind.samples.length >= MIN_SAMPLES;
  const fitting = kinds
    .map((kind) => ({
      kind,
      fit: hasSamples(kind) ? profileOf(kind).fit(words) : labelFit(kind, text) + titleFit(kind),
    }))
    .filter(({ kind, fit }) => fit >= (isInferred(kind) ? MIN_INFERRED_FIT : MIN_FIT))
    .sort((a, b) => b.fit - a.fit)
    .map(({ kind }) => kind);
  const [best] = fitting;
  return (best && hasSamples(best) ? likeliest(fitting.filter(hasSamples), words) : best)?.name ?? null;
}
