import type { Document } from "../document.ts";
import type { EngineRequest } from "../engine-request.ts";
import type { Fields } from "../fields.ts";
import type { Path } from "../record.ts";
import type { Claim } from "./claims.ts";
import type { Passage } from "./passages.ts";
import type { Fact, QuestionKind } from "./router.ts";
import type { Hit } from "./search.ts";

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
