import type { Random } from "../../evaluators/statistics/random.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import type { Draft, Edit, EditResult } from "./edit.ts";
import type { Observations } from "./observations.ts";
import type { Search } from "./search.ts";

/** Where the search of one prompt stands. */
export interface Round {
  prompt: PromptName;
  /** Counts the rounds of the whole search. */
  number: number;
  /** The edits that make the best prompt so far, in order. */
  kept: Edit[];
  /** All that have been proposed for this prompt. */
  earlier: EditResult[];
  seen: Observations;
  random: Random;
}

/** A reply that was no use as it came. `isPassing` if the server was at fault, and another day may go better. */
export interface Refusal {
  refused: string;
  isPassing?: boolean;
}

export type Proposer = (search: Search, round: Round) => Promise<Draft[] | Refusal>;
