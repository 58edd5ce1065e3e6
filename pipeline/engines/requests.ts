import type { Document } from "../read/page/document.ts";
import type { Fields } from "../records/fields.ts";
import type { Path } from "../records/record.ts";
import type { Claim } from "../retrieval/claims.ts";
import type { Passage } from "../retrieval/passages.ts";
import type { Fact, QuestionKind } from "../retrieval/router.ts";
import type { Hit } from "../retrieval/search.ts";
import type { EngineRequest } from "./engine-request.ts";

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
