import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { jsonText, listFiles, listFolders, writeAtomic } from "../../harness/files/files.ts";
import { readJson } from "../../harness/files/json-files.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { prepareState, statePath } from "../../harness/workspace/workspace.ts";
import { usageSchema } from "../../pipeline/base/usage.ts";
import { promptSchema } from "../../pipeline/prompts/prompt.ts";
import type { Input } from "../../pipeline/read/input.ts";
import { fileInput } from "../../pipeline/read/input.ts";
import { valueSchema } from "../../pipeline/records/record.ts";
import { publicationSchema } from "../github/publication.ts";
import { rulesSchema, standingSchema } from "./decide.ts";
import { questionSchema } from "./questions.ts";

/** One candidate's test on unlabelled documents. Its folder holds documents' content, and stays on the machine. */
const settlementSchema = z.object({
  format: z.literal(1),
  id: z.string(),
  createdAt: z.string(),
  dataset: z.string(),
  /** The search that found the candidate. */
  improvement: z.string(),
  baseline: z.string(),
  candidate: promptSchema,
  seed: z.number(),
  salt: z.string(),
  /** Where its documents come from. With none, they are those that the service has stored. */
  sources: z.array(z.string()),
  /** A hash of all but the prompts that the outputs depend on. Only documents drawn under it count. */
  setup: z.string().optional(),
  rules: rulesSchema,
  usage: usageSchema,
  /** Kept once the verdict has been acted on, so that nothing which happens to its documents later can change it. */
  decided: standingSchema.nullable(),
  publication: publicationSchema.nullable(),
});
export type Settlement = z.infer<typeof settlementSchema>;

const drawnSchema = z.object({
  position: z.number(),
  file: z.string(),
  sha256: z.string(),
  /** Hashes by which a copy of it is known. */
  marks: z.array(z.string()),
  setup: z.string().optional(),
  questions: z.array(questionSchema),
  /** Under the candidate alone, which counts against it. */
  failed: z.boolean(),
});
export type Drawn = z.infer<typeof drawnSchema>;

const answerSchema = z.object({
  question: z.string(),
  /** The option that is right, or null for neither. */
  choice: z.number().nullable(),
  /** The right value, where the answer gives it. */
  value: valueSchema.optional(),
  by: z.string(),
  at: z.string(),
});
export type Answer = z.infer<typeof answerSchema>;

/** Each file about a document starts with its hash, which is how `pawl erase` finds it. */
const pathIn = (workspace: Workspace, { id }: Pick<Settlement, "id">, ...steps: string[]) =>
  statePath(workspace, "settling", id, ...steps);

function readEach<T>(folder: string, schema: z.ZodType<T>): T[] {
  return listFiles(folder).map((name) => readJson(join(folder, name), schema));
}

export function saveSettlement(workspace: Workspace, settlement: Settlement): Settlement {
  prepareState(workspace);
  writeAtomic(pathIn(workspace, settlement, "settlement.json"), jsonText(settlement), { durable: true });
  return settlement;
}

export const reopened = (settlement: Settlement): Settlement => ({ ...settlement, decided: null, publication: null });

/** Oldest first. */
export function listSettlements(workspace: Workspace, dataset: string): Settlement[] {
  return listFolders(statePath(workspace, "settling"))
    .map((id) => pathIn(workspace, { id }, "settlement.json"))
    .filter((path) => existsSync(path))
    .map((path) => readJson(path, settlementSchema))
    .filter((one) => one.dataset === dataset)
    .sort((a, b) => a.createdAt.localeCompare(b.createdAt));
}

/** The document is copied, since an inbox does not keep its files, and it may have to be run again. */
export function saveDrawn(workspace: Workspace, settlement: Settlement, drawn: Drawn, bytes: Uint8Array): void {
  writeAtomic(pathIn(workspace, settlement, "files", drawn.sha256), bytes);
  writeAtomic(pathIn(workspace, settlement, "documents", `${drawn.sha256}-${drawn.setup}.json`), jsonText(drawn));
}

/** In the order in which they were drawn, under any setup. */
export function listDrawn(workspace: Workspace, settlement: Settlement): Drawn[] {
  return readEach(pathIn(workspace, settlement, "documents"), drawnSchema).sort((a, b) => a.position - b.position);
}

export function copyOf(workspace: Workspace, settlement: Settlement, { file, sha256 }: Drawn): Input {
  return fileInput(file, pathIn(workspace, settlement, "files", sha256));
}

/** Each in a file of its own, so that people can answer side by side and none is overwritten. */
export function saveAnswer(workspace: Workspace, settlement: Settlement, { sha256 }: Drawn, answer: Answer): void {
  writeAtomic(pathIn(workspace, settlement, "answers", `${sha256}-${randomUUID()}.json`), jsonText(answer), {
    durable: true,
  });
}

/** The latest answer to each question. */
export function latestAnswers(workspace: Workspace, settlement: Settlement): Map<string, Answer> {
  const all = readEach(pathIn(workspace, settlement, "answers"), answerSchema).sort((a, b) => a.at.localeCompare(b.at));
  return new Map(all.map((answer) => [answer.question, answer]));
}
