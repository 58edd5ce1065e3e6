import { join } from "node:path";
import { z } from "zod";
import { jsonText, listFiles, writeAtomic } from "../../harness/files/files.ts";
import { readJson } from "../../harness/files/json-files.ts";
import { runIdSchema } from "../../harness/runs/run-files.ts";
import { statePath, type Workspace } from "../../harness/workspace/workspace.ts";
import { usageSchema } from "../../pipeline/base/usage.ts";
import { promptNameSchema } from "../../pipeline/prompts/prompt.ts";
import { attemptSchema } from "../search/attempt.ts";
import { editResultSchema } from "../search/edit.ts";
import { testResultSchema, verdictSchema } from "./verdict.ts";

/** The record of one `improve`. It holds no document's values. */
export const improvementSchema = z.object({
  format: z.literal(1),
  id: runIdSchema,
  createdAt: z.string(),
  dataset: z.string(),
  engine: z.string(),
  model: z.string().nullable(),
  verdict: verdictSchema,
  reason: z.string(),
  /** Null, like the next two, when no candidate reached the gate. */
  candidate: z.string().nullable(),
  ruling: testResultSchema.nullable(),
  runs: z.object({ baseline: z.string(), candidate: z.string() }).nullable(),
  attempts: z.array(attemptSchema),
  /** This and the next two are not in what earlier releases stored. */
  edits: z.array(editResultSchema).optional(),
  /** The prompts that the gate let through with its verdict. */
  revised: z.array(promptNameSchema).optional(),
  /** What the search and its gate depended on. Null if it was cut short, so that the same search might find more. */
  identity: z.object({ search: z.string(), test: z.string() }).nullish(),
  /** The `baselineKey` of the prompts and the engine that it started from. */
  baseline: z.string().optional(),
  /** Of an unproven change to `extract`, which its kept edits make again. */
  offer: z
    .object({
      hash: z.string(),
      /** About how many answers would settle it. */
      answers: z.number(),
      /** Hashes of the contents' hashes of all the documents that had labels then. */
      seen: z.array(z.string()),
    })
    .optional(),
  /** Set where `pawl settle` gave the verdict: the hash of the prompt that it is about. */
  settled: z.string().optional(),
  winners: z.array(z.string()),
  stoppedBy: z.string().nullable(),
  usage: usageSchema,
  changed: z.array(z.string()),
  pullRequest: z.string().nullable(),
  /** Why nothing, or less than usual, was published. */
  note: z.string().nullable(),
});
export type Improvement = z.infer<typeof improvementSchema>;

export function saveImprovement(workspace: Workspace, improvement: Improvement): void {
  writeAtomic(statePath(workspace, "improvements", `${improvement.id}.json`), jsonText(improvement));
}

/** Oldest first. */
export function listImprovements(workspace: Workspace): Improvement[] {
  const folder = statePath(workspace, "improvements");
  const all = listFiles(folder)
    .filter((name) => name.endsWith(".json"))
    .map((name) => readJson(join(folder, name), improvementSchema));
  return all.sort((a, b) => a.createdAt.localeCompare(b.createdAt));
}

/** A search's result as `--json` prints it. */
export function improvementData(improvement: Improvement) {
  const { dataset, verdict, reason, ruling: testResult, candidate, changed, pullRequest, note, usage } = improvement;
  const score = testResult?.score ?? null;
  const { before = null, after = null, p = null } = (improvement.runs && testResult) || {};
  return { dataset, verdict, reason, score, before, after, p, candidate, changed, pullRequest, note, usage };
}
