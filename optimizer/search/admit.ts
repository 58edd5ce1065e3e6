import { isDeepStrictEqual } from "node:util";
import { promptHash } from "../../pipeline/prompts/prompt.ts";
import type { Draft } from "./edit.ts";
import type { Round } from "./round.ts";
import type { Search } from "./search.ts";
import { promptWith } from "./search.ts";
import { sizeFault } from "./size-cap.ts";

/** An edit may have been undone by bad luck, so it gets a second trial. */
const MAX_TRIALS = 2;

export interface Admission extends Draft {
  /** What was memorised. Only the reflector, which wrote it, is told. */
  term?: string;
}

/** Marks the drafts that may not be tried, each as it would stand on top of those before it. */
export async function admit(
  search: Search,
  { prompt, kept, earlier }: Round,
  drafts: readonly Draft[],
): Promise<Admission[]> {
  const memorisation = await search.memorisation();
  const edits = [...kept];
  const admissions: Admission[] = [];
  for (const draft of drafts) {
    const { edit, summary } = draft;
    const [before, after] = [
      await promptWith(search, prompt, edits),
      await promptWith(search, prompt, [...edits, edit]),
    ];
    const isIdle = promptHash(before) === promptHash(after);
    const trials = earlier.filter((one) => one.outcome === "undone" && isDeepStrictEqual(one.edit, edit)).length;
    // What is not admitted is still shown, so all its words are checked, and not only those that reach the prompt.
    const words = [edit.field, edit.add, edit.remove, edit.cue, edit.synonym].join("\n");
    const memorised = memorisation.inPrompt(before, after);
    const refused =
      (memorised && `it holds ${memorised.reason}`) ??
      draft.refused ??
      (isIdle ? "it changes nothing" : null) ??
      sizeFault(search.baseline[prompt], after, search.settings.maxPromptSize) ??
      (trials >= MAX_TRIALS ? "it has been tried already" : undefined);
    const isPrivate = refused && (memorised || memorisation.inProse(words));
    admissions.push({
      edit,
      summary: isPrivate ? "" : summary,
      mistake: isPrivate || memorisation.inProse(draft.mistake) ? "" : draft.mistake,
      refused,
      term: memorised?.term,
    });
    if (!refused) edits.push(edit);
  }
  return admissions;
}
