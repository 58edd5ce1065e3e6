import type { DocumentScore } from "../../evaluators/document-score.ts";
import type { Counts } from "../../evaluators/extraction.ts";
import { own } from "../../pipeline/fields.ts";
import type { Status } from "../../pipeline/record.ts";

type Row = [
  file: string,
  group: string,
  split: string,
  label: string,
  status: Status,
  failure: string | null,
  scores: (number | null)[],
  /** For each field, an index into `counts`, or -1 where the document has no such cell. */
  counts: number[],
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

function keysIn(documents: readonly ShownScore[], part: "scores" | "counts"): string[] {
  const keys = new Set<string>();
  for (const document of documents) for (const key in document[part]) keys.add(key);
  return [...keys];
}

export function packScores(documents: readonly ShownScore[]): ScoreTable {
  const [scores, fields] = [keysIn(documents, "scores"), keysIn(documents, "counts")];
  const counts: Counts[] = [];
  const places = new Map<string, number>();
  const placeOf = (tally: Counts | undefined) => {
    if (!tally) return -1;
    const key = `${tally[0]} ${tally[1]} ${tally[2]} ${tally[3]}`;
    const place = places.get(key) ?? counts.push(tally) - 1;
    places.set(key, place);
    return place;
  };
  const rows = documents.map(
    (one): Row => [
      one.file,
      one.group,
      one.split,
      one.label,
      one.status,
      one.failure,
      scores.map((name) => own(one.scores, name) ?? null),
      fields.map((name) => placeOf(own(one.counts, name))),
    ],
  );
  return { scores, fields, counts, rows };
}

export function unpackScores(table: ScoreTable): DocumentScore[] {
  return table.rows.map(([file, group, split, label, status, failure, given, places]) => {
    const scores: DocumentScore["scores"] = {};
    const counts: DocumentScore["counts"] = {};
    table.scores.forEach((name, index) => {
      scores[name] = given[index] ?? null;
    });
    table.fields.forEach((name, index) => {
      const tally = table.counts[places[index] ?? -1];
      if (tally) counts[name] = tally;
    });
    return { file, group, split, label, status, failure, scores, counts, confidences: [], mistakes: {} };
  });
}
