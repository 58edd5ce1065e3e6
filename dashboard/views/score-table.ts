import type { DocumentScore } from "../../evaluators/document-score.ts";
import type { Counts } from "../../evaluators/extraction.ts";

import type { Status } from "../../pipeline/record.ts";

type Row = [
  file: string,
  group: string,
  split: string,
  label: string,
  status: Status,
  failure: string | null,
  scores: (number | null)[],
  /** For each field, an index into `counts`, or nothing where the document has no such cell. */
  counts: (number | null)[],
];

/** A run's document scores at about a sixth of their size: each name, and each tally of cells, stands once. */
export interface ScoreTable {
  scores: string[];
  fields: string[];
  counts: Counts[];
  rows: Row[];
}

/** What the views use of a document's scores. */
export type ShownScore = Omit<DocumentScore, "confidences" | "mistakes">;

/** Numbers keys in the order in which they are first met. */
function numbering<K>() {
  const numbers = new Map<K, number>();
  return {
    numberOf: (key: K) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1,
    keys: () => [...numbers.keys()],
  };
}

/** It takes one document at a time, so that a large run is never in memory whole. */
export function packScores(documents: Iterable<ShownScore>): ScoreTable {
  const [scores, fields, tallies] = [numbering<string>(), numbering<string>(), numbering<string>()];
  const counts: Counts[] = [];
  const rows: Row[] = [];
  for (const document of documents) {
    const [given, places]: [Row[6], Row[7]] = [[], []];
    for (const [name, score] of Object.entries(document.scores)) given[scores.numberOf(name)] = score;
    for (const [name, tally] of Object.entries(document.counts)) {
      const place = tallies.numberOf(`${tally[0]} ${tally[1]} ${tally[2]} ${tally[3]}`);
      counts[place] = tally;
      places[fields.numberOf(name)] = place;
    }
    const { file, group, split, label, status, failure } = document;
    rows.push([file, group, split, label, status, failure, given, places]);
  }
  return { scores: scores.keys(), fields: fields.keys(), counts, rows };
}

export function unpackScores(table: ScoreTable): DocumentScore[] {
  return table.rows.map(([file, group, split, label, status, failure, given, places]) => {
    const scores: DocumentScore["scores"] = {};
    const counts: DocumentScore["counts"] = {};
    table.scores.forEach((name, index) => {
      scores[name] = given[index] ?? null;
    });
    table.fields.forEach((name, index) => {
      const place = places[index];
      const tally = typeof place === "number" && table.counts[place];
      if (tally) counts[name] = tally;
    });
    return { file, group, split, label, status, failure, scores, counts, confidences: [], mistakes: {} };
  });
}
