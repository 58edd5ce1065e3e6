import type { Prompt } from "../prompts/prompt.ts";
import type { Document } from "../read/page/document.ts";
import type { Fields } from "../records/fields.ts";
import type { ExtractedValue } from "../records/record.ts";
import type { Schema } from "../records/schema.ts";
import type { Claim } from "../retrieval/claims.ts";
import type { TablePlan } from "../tables/plan.ts";
import type {
  AnswerRequest,
  ClassifyRequest,
  ExtractRequest,
  InferRequest,
  PlanRequest,
  Point,
  SummaryRequest,
} from "./requests.ts";

/** Makes the pipeline's decisions. A `ModelError` of the kind `invalid-reply` asks for another try. */
export interface Engine {
  name: string;
  /** The language model behind it, if there is one. */
  model: string | null;
  /** Everything else that its output depends on. It becomes part of cache keys. */
  settings: unknown;
  /** The name of the kind that a document is, or null if it is none of them. */
  classify(request: ClassifyRequest): Promise<string | null>;
  inferSchema(request: InferRequest): Promise<Schema>;
  extract(request: ExtractRequest): Promise<ExtractedValue[]>;
  planTables(request: PlanRequest): Promise<TablePlan>;
  /** Null if the passages do not settle the question. */
  answer(request: AnswerRequest): Promise<Claim | null>;
  summarize(request: SummaryRequest): Promise<Point[]>;
  /** The engine that serves a prompt which names this model. */
  forModel?(name: string): Engine;
  /** The model that a prompt names, where a variable has put another in its place. */
  overrides?: string;
  /** What its calls cost, as far as the settings say. */
  price?: unknown;
  /** Set where extraction is a user's own. An `external` one is a command or a server, whose fields are its own affair. */
  own?: "external" | "in-process";
  /** Nothing tells when its behaviour changes, so no result of it outlives a run. */
  isUnversioned?: boolean;
  close?(): Promise<void>;
  /** Whether it looks at the pictures of scans, and so can read one in which OCR finds nothing. */
  readsScans?: boolean;
  /** How many characters of passages it can summarize in one go, if that is limited. */
  readsAtOnce?: number;
  /** How many calls extracting a document takes, where that can be more than one. */
  callsFor?(document: Document, fields: Fields): number;
}

/** What identifies an engine in a cache key. */
export function engineKey({ name, model, settings }: Engine): unknown {
  return { name, model, settings };
}

/** The engine with the model that the first of these prompts names, if any does. */
export function engineFor(engine: Engine, ...prompts: Prompt[]): Engine {
  const named = prompts.find(({ model }) => model)?.model;
  return named ? (engine.forModel?.(named) ?? engine) : engine;
}
