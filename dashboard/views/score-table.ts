import type { Counts } from "../../evaluators/extraction/extraction.ts";
import type { DocumentScore } from "../../evaluators/summary/document-score.ts";

import type { Status } from "../../pipeline/records/record.ts";

type Row = [
  file: string,
  group: string,
  split: string,
  label: string,
  status: Status,
  failure: string | null,
  scores: (number | null)[],
  /** An index into `patterns`. */
  pattern: number,
];

/** For each field, an index into `counts`, or nothing where the document has no such cell. */
type Pattern = (number | null)[];

/** A run's document scores at a fraction of their size: each name, tally of cells and set of tallies stands once. */
export interface ScoreTable {
  scores: string[];
  fields: string[];
  counts: Counts[];
  patterns: Pattern[];
  rows: Row[];
}

/** What the views use of a document's scores. */
export type ShownScore = Omit<DocumentScore, "confidences" | "mistakes">;

/** Numbers keys in the order in which they are first met. */
function numbering() {
  const numbers = new Map<string, number>();
  return {
    numberOf: (key: string) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1,
    keys: () => [...numbers.keys()],
  };
}

/** It takes one document at a time, so that a large run is never in memory whole. */
export function packScores(documents: Iterable<ShownScore>): ScoreTable {
  const [scores, fields, tallies, layouts] = [numbering(), numbering(), numbering(), numbering()];
  const [counts, patterns, rows]: [Counts[], Pattern[], Row[]] = [[], [], []];
  for (const document of documents) {
    const [given, places]: [Row[6], Pattern] = [[], []];
    for (const [name, score] of Object.entries(document.scores)) given[scores.numberOf(name)] = score;
    for (const [name, tally] of Object.entries(document.counts)) {
      const place = tallies.numberOf(`${tally[0]} ${tally[1]} ${tally[2]} ${tally[3]}`);
      counts[place] = tally;
      places[fields.numberOf(name)] = place;
    }
    const { file, group, split, label, status, failure } = document;
    const pattern = layouts.numberOf(places.join());
    patterns[pattern] = places;
    rows.push([file, group, split, label, status, failure, given, pattern]);
  }
  return { scores: scores.keys(), fields: fields.keys(), counts, patterns, rows };
}

export function unpackScores(table: ScoreTable): DocumentScore[] {
  const [confidences, mistakes] = [[], {}];
  const counts = table.patterns.map((places) => {
    const pattern: DocumentScore["counts"] = {};
    table.fields.forEach((name, index) => {
      const place = places[index];
      const tally = typeof place === "number" && table.counts[place];
      if (tally) pattern[name] = tally;
    });
    return pattern;
  });
  return table.rows.map(([file, group, split, label, status, failure, given, pattern]) => {
    const scores: DocumentScore["scores"] = {};
    table.scores.forEach((name, index) => {
      scores[name] = given[index] ?? null;
    });
    return { file, group, split, label, status, failure, scores, counts: counts[pattern] ?? {}, confidences, mistakes };
  });
}
