import { own } from "../../pipeline/base/own.ts";
import { namesSeveral } from "../../pipeline/engines/layout/features/wording.ts";
import { MAX_CUES_PER_FIELD } from "../../pipeline/prompts/cues.ts";
import { type Prompt, promptSize } from "../../pipeline/prompts/prompt.ts";

/** Cues with several terms are the default vocabulary, which must not leave a field without room to learn. */
const countOf = (cues: readonly string[] = []) => cues.filter((cue) => !namesSeveral(cue)).length;

/** How a prompt is over its caps, or null. One that was over them before may stay so, as long as it does not grow. */
export function sizeFault(before: Prompt, after: Prompt, maxSize: number): string | null {
  const size = promptSize(after);
  if (size > Math.max(maxSize, promptSize(before)))
    return `it has ${size} characters, over the cap of ${maxSize} (improve.maxPromptSize)`;
  const crowded = Object.entries(after.fields).find(
    ([name, { cues }]) => countOf(cues) > Math.max(MAX_CUES_PER_FIELD, countOf(own(before.fields, name)?.cues)),
  );
  return crowded ? `it has more than ${MAX_CUES_PER_FIELD} cues for ${crowded[0]}` : null;
}
