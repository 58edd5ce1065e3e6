import { StateSchema } from "@langchain/langgraph";
import { z } from "zod";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import type { Winner } from "../gate/gate.ts";
import { gateResultSchema } from "../gate/gate.ts";
import { publicationSchema } from "../github/publication.ts";
import { attemptSchema } from "../search/attempt.ts";
import type { EditResult } from "../search/edit.ts";
import { draftSchema, editResultSchema } from "../search/edit.ts";
import { moveSchema, observationsSchema } from "../search/observations.ts";
import type { Search } from "../search/search.ts";
import { promptWith } from "../search/search.ts";

/** While the search runs, an edit also has the cells that it mended. */
const trackedEditSchema = editResultSchema.extend({ mends: z.array(moveSchema), isShared: z.boolean() });
export type TrackedEdit = z.infer<typeof trackedEditSchema>;

export const ImprovementState = new StateSchema({
  /** The place in the schedule. Past its end, the search is over. */
  stage: z.number(),
  /** Rounds of the whole search, of reflection, of this stage, and of those in a row that have kept nothing. */
  rounds: z.object({ all: z.number(), reflection: z.number(), stage: z.number(), idle: z.number() }),
  /** Whether the prompt in hand has had its last round. */
  isPromptDone: z.boolean(),
  seen: observationsSchema,
  drafts: z.array(draftSchema),
  edits: z.array(trackedEditSchema),
  attempts: z.array(attemptSchema),
  /** The limit that ended the search early, if one did. */
  stoppedBy: z.string().nullable(),
  /** Whether a server failed for good at some point, so that the same search might go better another day. */
  hadOutage: z.boolean(),
  /** The ids of the prompts that go to the gate, of which the first gets the verdict. */
  winners: z.array(z.string()),
  gateResult: gateResultSchema.nullable(),
  publication: publicationSchema.nullable(),
});
export type State = typeof ImprovementState.State;

export const FIRST_STATE: State = {
  stage: 0,
  rounds: { all: 0, reflection: 0, stage: 0, idle: 0 },
  isPromptDone: false,
  seen: {},
  drafts: [],
  edits: [],
  attempts: [],
  stoppedBy: null,
  hadOutage: false,
  winners: [],
  gateResult: null,
  publication: null,
};

export function keptIn<T extends EditResult>(edits: readonly T[], prompt: PromptName): T[] {
  return edits.filter((one) => one.prompt === prompt && one.outcome === "kept");
}

/** The prompts that the search ended with. A new model goes to the gate even if no edit helps it. */
export async function winnersIn(
  search: Search,
  { winners, attempts, edits }: Pick<State, "winners" | "attempts"> & { edits: readonly EditResult[] },
): Promise<Winner[]> {
  // The round that last changed a prompt has the same id as its ending.
  const endings = winners.flatMap((id) => attempts.findLast((attempt) => attempt.id === id) ?? []);
  if (search.switching && !endings.length)
    return search.prompts.map((prompt) => ({
      prompt,
      gainedClearly: true,
      edits: [],
      content: search.baseline[prompt],
    }));
  return Promise.all(
    endings.map(async ({ prompt, gainedClearly = true }) => {
      const kept = keptIn(edits, prompt).map(({ edit }) => edit);
      const content = await promptWith(search, prompt, kept);
      return { prompt, gainedClearly: gainedClearly || Boolean(search.switching), edits: kept, content };
    }),
  );
}
