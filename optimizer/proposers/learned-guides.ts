import type { Finding } from "../../evaluators/base/score.ts";
import { own } from "../../pipeline/base/own.ts";
import type { Guide, Prompt } from "../../pipeline/prompts/prompt.ts";
import { SCORE_OF } from "../search/attempt.ts";
import type { Draft } from "../search/edit.ts";
import { errorsIn, WHOLE } from "../search/observations.ts";
import type { Round } from "../search/round.ts";
import type { Search } from "../search/search.ts";
import { tryOut } from "../search/search.ts";

export function listed(names: readonly string[]): string {
  return new Intl.ListFormat("en-GB").format(names);
}

/** One edit for all the guides that differ from the prompt's, since a schema or a plan is scored as a whole. */
export function guidesDraft(prompt: Prompt, guides: ReadonlyMap<string, Guide>, summary: (string | 0)[]): Draft[] {
  const changed = [...guides].filter(
    ([name, guide]) => JSON.stringify(guide) !== JSON.stringify(own(prompt.fields, name)),
  );
  const edit = {
    field: null,
    guides: Object.fromEntries(changed.map(([name, guide]) => [name, { ...guide, note: undefined }])),
  };
  return summary.some(Boolean) ? [{ edit, summary: summary.filter(Boolean).join(" "), mistake: "" }] : [];
}

/** What an evaluator found in the train documents, with the prompt as it is. None if they all score in full. */
export async function findingsOn(search: Search, { prompt, kept, seen }: Round): Promise<Finding[]> {
  if (!Object.values(seen).some((observation) => errorsIn(observation, WHOLE))) return [];
  const documents = search.train.filter(({ file }) => own(seen, file));
  const { outputs } = await tryOut(search, prompt, kept, documents);
  return outputs.flatMap(({ findings }) => findings.filter(({ evaluator }) => evaluator === SCORE_OF[prompt]));
}
