import MiniSearch from "minisearch";
import { groupBy } from "../base/group-by.ts";
import type { Passage } from "./passages.ts";
import { stemsWithout } from "./words.ts";

export interface Hit {
  passage: Passage;
  /** Where its page stands among all pages, from 0. */
  pageRank: number;
  /** The share of the question, by the rarity of its words, that its page has. */
  coverage: number;
  /** The cosine of its embedding with the question's, where there are embeddings. */
  similarity: number | null;
}

export interface SearchIndex {
  /** The best passages, and the best pages as `file` and `page`. */
  search(
    stems: readonly string[],
    count: number,
    embedding?: readonly number[],
  ): { hits: Hit[]; pages: Pick<Passage, "file" | "page">[] };
  /** How much a stem says: high for one that few pages have. */
  rarity(stem: string): number;
}

/** Two words side by side count for this much beside each alone. */
const PAIR_WEIGHT = 0.4;
const BM25 = { k: 1.2, b: 0.9, d: 0.5 };
const PAGES_RANKED = 20;
/** The usual constant of reciprocal rank fusion. */
const FUSION = 60;

const pairsOf = (stems: readonly string[]) => stems.slice(1).map((stem, index) => `${stems[index]}_${stem}`);

function bm25(texts: readonly string[][]): (stems: readonly string[]) => Map<number, number> {
  const index = new MiniSearch({
    fields: ["words", "pairs"],
    tokenize: (text) => text.split(" "),
    processTerm: (term) => term,
  });
  index.addAll(texts.map((stems, id) => ({ id, words: stems.join(" "), pairs: pairsOf(stems).join(" ") })));
  return (stems) => {
    const results = index.search([...new Set([...stems, ...pairsOf(stems)])].join(" "), {
      boost: { pairs: PAIR_WEIGHT },
      bm25: BM25,
    });
    // MiniSearch multiplies by the number of terms matched, which lets common words outvote a rare one.
    return new Map(results.map(({ id, score, queryTerms }) => [id, score / queryTerms.length]));
  };
}

function cosine(a: readonly number[], b: readonly number[]): number {
  const dot = (x: readonly number[], y: readonly number[]) =>
    x.reduce((sum, value, index) => sum + value * (y[index] ?? 0), 0);
  return dot(a, b) / (Math.sqrt(dot(a, a) * dot(b, b)) || 1);
}

/**
 * Ranks passages by BM25, each with its page's score added, since a table's cells seldom say what the page is about.
 * With `embeddings`, one for each passage, that ranking and the one by similarity are fused.
 */
export function searchIndex(
  passages: readonly Passage[],
  filler: ReadonlySet<string>,
  embeddings?: readonly (readonly number[])[],
): SearchIndex {
  const texts = passages.map(({ text }) => stemsWithout(filler, text));
  const withSections = texts.map((stems, index) => [...stemsWithout(filler, passages[index]?.section ?? ""), ...stems]);
  const pages = [...groupBy(passages.keys(), (index) => `${passages[index]?.page} ${passages[index]?.file}`).values()];
  const pageOf = new Map(pages.flatMap((members, page) => members.map((index) => [index, page] as const)));
  const pageTexts = pages.map((members) => members.flatMap((index) => texts[index] ?? []));
  const pageSets = pageTexts.map((stems) => new Set(stems));
  const [searchPassages, searchPages] = [bm25(withSections), bm25(pageTexts)];
  const rarities = new Map<string, number>();
  const rarity = (stem: string) => {
    // A word that no page has is taken to be as rare as one that a single page has.
    const known =
      rarities.get(stem) ?? Math.log(1 + pages.length / Math.max(1, pageSets.filter((set) => set.has(stem)).length));
    rarities.set(stem, known);
    return known;
  };

  return {
    rarity,
    search(question, count, embedding) {
      const [byPassage, byPage] = [searchPassages(question), searchPages(question)];
      const rankedBy = (indexes: Iterable<number>, score: (index: number) => number) =>
        [...indexes].sort((a, b) => score(b) - score(a) || a - b);
      let ranked = rankedBy(
        byPassage.keys(),
        (index) => (byPassage.get(index) ?? 0) + (byPage.get(pageOf.get(index) ?? -1) ?? 0),
      );
      const similarities = embedding && embeddings?.map((other) => cosine(embedding, other));
      if (similarities) {
        const fused = new Map<number, number>();
        for (const ranking of [ranked, rankedBy(passages.keys(), (index) => similarities[index] ?? 0)]) {
          for (const [rank, index] of ranking.entries())
            fused.set(index, (fused.get(index) ?? 0) + 1 / (FUSION + rank));
        }
        ranked = rankedBy(fused.keys(), (index) => fused.get(index) ?? 0);
      }
      const bestOfPages = [...groupBy(ranked, (index) => pageOf.get(index)).values()]
        .slice(0, PAGES_RANKED)
        .map(([best = 0]) => best);
      const weigh = (some: readonly string[]) => [...new Set(some)].reduce((sum, stem) => sum + rarity(stem), 0);
      const hits = ranked.slice(0, count).map((index) => ({
        passage: passages[index] as Passage,
        pageRank: bestOfPages.findIndex((best) => pageOf.get(best) === pageOf.get(index)),
        coverage:
          weigh(question.filter((stem) => pageSets[pageOf.get(index) ?? -1]?.has(stem))) / (weigh(question) || 1),
        similarity: similarities?.[index] ?? null,
      }));
      return {
        hits,
        pages: bestOfPages.map((index) => passages[index] as Passage).map(({ file, page }) => ({ file, page })),
      };
    },
  };
}
