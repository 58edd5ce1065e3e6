import { z } from "zod";
import { DocumentError, ModelError } from "../base/errors.ts";
import type { Call, Expense } from "../base/usage.ts";
import { extractedValueSchema, problemSchema, statusSchema, type Values, valuesSchema } from "../records/record.ts";
import type { Target } from "../rules/validate.ts";
import type { TableLines } from "../tables/fill.ts";
import type { TablePlan } from "../tables/plan.ts";

export const NODES = ["read", "classify", "infer_schema", "extract", "validate", "review", "generate_csv"] as const;
export type NodeName = (typeof NODES)[number];

/** One visit to a node. Its input is what the steps before it put out. */
export const stepSchema = z.object({
  node: z.enum(NODES),
  milliseconds: z.number(),
  output: z.record(z.string(), z.unknown()),
});
export type Step = z.infer<typeof stepSchema>;

export function timingsOf(steps: readonly Step[]): Omit<Step, "output">[] {
  return steps.map(({ node, milliseconds }) => ({ node, milliseconds }));
}

export const decisionSchema = z.object({
  action: z.enum(["approve", "correct", "reject"]),
  by: z.string(),
  values: valuesSchema,
  /** The group that the document's label gets. */
  group: z.string().optional(),
});
export type Decision = z.infer<typeof decisionSchema>;

export const readingSchema = z.object({
  format: z.string(),
  pages: z.number(),
  ocrPages: z.number(),
  quality: z.number(),
});

/** What the graph concludes about a document, whatever the file is called. */
export const outcomeSchema = z.object({
  status: statusSchema,
  problems: z.array(problemSchema),
  /** The extracted values, under the key that stored results and checkpoints have for them. */
  answers: z.array(extractedValueSchema),
  reading: readingSchema.nullable(),
  failure: z.object({ node: z.enum(NODES), kind: z.string() }).nullable(),
  /** What a user's own pipeline said of how it came to its values. */
  trace: z.string().optional(),
});
export type Outcome = z.infer<typeof outcomeSchema>;

export interface Result extends Outcome {
  /** The same for the same content, fields, rules, prompts and engine. */
  id: string;
  file: string;
  /** Null when the file could not be opened. */
  sha256: string | null;
  /** Null when it failed before its fields were known. */
  target: Target | null;
  plan: TablePlan | null;
  values: Values;
  tables: TableLines;
  steps: Step[];
  calls: Call[];
  expense?: Expense;
  cached: boolean;
  /** The checkpoint at which it waits for a person, if it does. */
  thread: string | null;
}

/** The outcome of a document that failed. An error that concerns more than it, such as a bad key, is thrown on. */
export function failureAt(node: NodeName, error: unknown) {
  if (!(error instanceof DocumentError || error instanceof ModelError)) throw error;
  const message = error instanceof DocumentError ? error.detail : error.message;
  return {
    status: "failed" as const,
    failure: { node, kind: error.kind },
    problems: [{ kind: error.kind, message }],
    answers: [],
  };
}
