import { z } from "zod";
import { EPSILON } from "../../evaluators/summary/comparison.ts";
import { countsOf } from "../../evaluators/summary/document-score.ts";
import type { LabelledDocument } from "../../harness/datasets/labelled.ts";
import type { Evaluation } from "../../harness/runs/evaluate.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { own } from "../../pipeline/base/own.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import type { Edit } from "./edit.ts";
import { editSchema } from "./edit.ts";
import type { Search } from "./search.ts";
import { tryOut } from "./search.ts";

/** Stands for the field where a score has none: a document's schema, its tables, its answer, or a user's own score. */
export const WHOLE = "";

const errorSchema = z.object({
  /** Cells that are not right, or for `WHOLE` what the score lacks. */
  count: z.number(),
  kind: z.string(),
  /** The edits with which it was seen, so that the reply can be had again from the cache. */
  under: z.array(editSchema),
});

/** What is known of one document under the best prompt. It holds no value. */
const observationSchema = z.object({
  cells: z.number(),
  errors: z.record(z.string(), errorSchema),
  /** Why it gave no result at all, which no edit is likely to mend. */
  failure: z.string().nullable(),
  /** The prompt has changed since, in a way that may have mended it. */
  isStale: z.boolean(),
});
export type Observation = z.infer<typeof observationSchema>;

/** By file. */
export const observationsSchema = z.record(z.string(), observationSchema);
export type Observations = z.infer<typeof observationsSchema>;

/** One field of one document that an edit has changed. `cells` is what it mended, and negative if it broke them. */
export const moveSchema = z.object({ file: z.string(), field: z.string(), cells: z.number(), left: z.number() });
export type Move = z.infer<typeof moveSchema>;

export function observationsIn({ scores, outputs }: Evaluation, name: string, under: readonly Edit[]): Observations {
  const entries = scores.map((score, index) => {
    const findings = outputs[index]?.findings.filter(({ evaluator }) => evaluator === name) ?? [];
    const counts =
      name === "extraction"
        ? Object.entries(score.counts).map(
            ([field, [, wrong, missed, invented]]) => [field, wrong + missed + invented] as const,
          )
        : [[WHOLE, 1 - (score.scores[name] ?? 1)] as const];
    const errors = counts
      .filter(([, count]) => count > EPSILON)
      .map(([field, count]) => {
        const kind = findings.find((finding) => field === WHOLE || finding.field === field)?.kind ?? "wrong";
        return [field, { count, kind, under }];
      });
    const cells = name === "extraction" ? countsOf(score).reduce((sum, count) => sum + count) : 1;
    return [score.file, { cells, errors: Object.fromEntries(errors), failure: score.failure, isStale: false }];
  });
  return Object.fromEntries(entries);
}

export async function observe(
  search: Search,
  prompt: PromptName,
  edits: readonly Edit[],
  documents: readonly LabelledDocument[],
  label?: string,
): Promise<Observations> {
  return documents.length
    ? observationsIn(await tryOut(search, prompt, edits, documents, label), search.scores[prompt], edits)
    : {};
}

export const errorsIn = (observation: Observation | undefined, field: string) =>
  own(observation?.errors ?? {}, field)?.count ?? 0;

/** A document that had failed is left out: the end of an outage is no edit's doing. */
export function movesBetween(before: Observations, after: Observations): Move[] {
  return Object.entries(after).flatMap(([file, later]) => {
    const earlier = own(before, file);
    if (!earlier || earlier.failure) return [];
    return Object.keys({ ...earlier.errors, ...later.errors })
      .map((field) => ({
        file,
        field,
        cells: errorsIn(earlier, field) - errorsIn(later, field),
        left: errorsIn(later, field),
      }))
      .filter(({ cells }) => Math.abs(cells) > EPSILON);
  });
}

export const isMend = ({ cells }: Move) => cells > 0;
export const isBreak = ({ cells }: Move) => cells < 0;
export const cellsIn = (moves: readonly Move[]) => moves.reduce((sum, { cells }) => sum + Math.abs(cells), 0);
export const filesIn = (items: readonly { file: string }[]) => new Set(items.map(({ file }) => file));

export function documentsOf({ train, dev }: Search, items: readonly { file: string }[]): LabelledDocument[] {
  const files = filesIn(items);
  return [...train, ...dev].filter(({ file }) => files.has(file));
}

export function concerns(edit: Edit, field: string): boolean {
  return edit.field === null || field === WHOLE || field === edit.field || field.startsWith(`${edit.field}.`);
}

/** With a model, one document is a slip, unless a person has corrected it. */
export function isEvidence(search: Search, items: readonly { file: string }[]): boolean {
  const documents = documentsOf(search, items);
  return documents.length >= (search.runner.engine.model === null ? 1 : 2) || documents.some((one) => one.corrected);
}

/** The fields whose mistakes are more than a slip, each with the files that have them. */
export function failingFields(search: Search, seen: Observations): Map<string, string[]> {
  const failures = Object.entries(seen)
    .filter(([, { failure, isStale }]) => !failure && !isStale)
    .flatMap(([file, { errors }]) => Object.keys(errors).map((field) => ({ file, field })));
  const fields = [...groupBy(failures, ({ field }) => field)].filter(([, some]) => isEvidence(search, some));
  return new Map(fields.map(([field, some]) => [field, [...filesIn(some)]]));
}

export function shareRight(seen: Observations): number {
  const all = Object.values(seen);
  const cells = all.reduce((sum, one) => sum + one.cells, 0);
  const errors = all.flatMap((one) => Object.values(one.errors)).reduce((sum, { count }) => sum + count, 0);
  return cells ? Math.max(0, 1 - errors / cells) : 1;
}

/** Whether a document failed for a reason that may be gone tomorrow. */
export function hasOutage(scores: readonly { failure: string | null }[]): boolean {
  return scores.some(({ failure }) =>
    /^(?:timeout|rate-limit|server-error|empty-reply|engine-error)$/.test(failure ?? ""),
  );
}
