import type { Call } from "../base/usage.ts";
import type { Prompt } from "../prompts/prompt.ts";
import type { Document } from "../read/page/document.ts";
import type { Fields } from "../records/fields.ts";
import type { Path } from "../records/record.ts";
import type { Claim } from "../retrieval/claims.ts";
import type { Passage } from "../retrieval/passages.ts";
import type { Fact, QuestionKind } from "../retrieval/router.ts";
import type { Hit } from "../retrieval/search.ts";

/** What every request to an engine has. */
export interface EngineRequest {
  prompt: Prompt;
  locale: string;
  /** What was wrong with each earlier reply to this request. */
  feedback: string[];
  /** Numbers the repeats of one request, so that each is asked and cached on its own. */
  repeat: number;
  /** Takes note of a call to a model, whether or not it succeeded. */
  onCall(call: Call): void;
}

/** A kind of document that a mixed batch may hold. */
export interface Kind {
  name: string;
  description: string;
  locale: string;
  fields: Fields;
  prompt: Prompt;
  /** Some of its training documents. */
  samples: Document[];
}

export interface ClassifyRequest extends Omit<EngineRequest, "locale"> {
  document: Document;
  kinds: Kind[];
}

export interface ExtractRequest extends EngineRequest {
  document: Document;
  fields: Fields;
  bytes(): Promise<Uint8Array>;
  /** Where the document is on disk, if it is. */
  path?: string | null;
  /** Takes what a user's own pipeline says of how it came to its values. */
  onTrace?(trace: string): void;
}

export interface InferRequest extends EngineRequest {
  documents: Document[];
}

export interface PlanRequest extends EngineRequest {
  fields: Fields;
}

export interface AnswerRequest extends EngineRequest {
  /** Whole, even where it was asked as a follow-up. */
  question: string;
  kind: QuestionKind;
  facts: Fact[];
  /** The best first. A claim's quotes number them from 1. */
  hits: Hit[];
  rarity(stem: string): number;
}

export interface SummaryRequest extends EngineRequest {
  passages: Passage[];
  documents(): Promise<Document[]>;
  /** The shape to fill, or null for prose. */
  fields: Fields | null;
}

/** A sentence of a summary, or the value of one field of it. */
export interface Point extends Claim {
  path: Path;
}
