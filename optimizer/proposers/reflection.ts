import { isDeepStrictEqual } from "node:util";
import { stringify } from "yaml";
import { isSharedScore } from "../../evaluators/summary/comparison.ts";
import { ModelError, type ModelFailure } from "../../pipeline/base/errors.ts";
import { FEATURE_FORMS } from "../../pipeline/engines/layout/features/wording.ts";
import type { Part } from "../../pipeline/engines/openai/client/request.ts";
import { PROVIDERS } from "../../pipeline/engines/openai/client/settings.ts";
import { dataPart, paragraphs } from "../../pipeline/prompts/messages.ts";
import type { Prompt, PromptName } from "../../pipeline/prompts/prompt.ts";
import type { SentenceName, Wording } from "../../pipeline/prompts/wording.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { admit } from "../search/admit.ts";
import { SCORE_OF } from "../search/attempt.ts";
import type { Draft, EditResult } from "../search/edit.ts";
import type { Proposer, Round } from "../search/round.ts";
import { promptWith, type Search, tryOut } from "../search/search.ts";
import { analyseErrors } from "./error-analysis.ts";
import { draftsIn, MAX_EDITS, MAX_TEXT, REPLIES, SEVERAL_FILES_REPLY, takesCues } from "./reflection-reply.ts";

const SHOWN_EDITS = 16;

const ROLES: Record<PromptName, SentenceName> = {
  extract: "reflectOnExtract",
  "infer-schema": "reflectOnSchema",
  "plan-tables": "reflectOnPlan",
  answer: "reflectOnAnswer",
};

const REFUSALS: Partial<Record<ModelFailure, string>> = {
  "cut-off": "its reply was cut off",
  "invalid-reply": "its reply was malformed",
  refusal: "the model declined",
};

function systemMessage(search: Search, prompt: PromptName, say: Wording): string {
  const fields = leavesOf(search.dataset.fields).map(
    ({ name, field }) => `- ${name} (${field.type}) ${field.description ?? ""}`,
  );
  return paragraphs(
    `${say("reflect", { prompt })} ${say(ROLES[prompt])}`,
    say("edits", { edits: MAX_EDITS, characters: MAX_TEXT }),
    takesCues(search, prompt) && say("reflectOnCues", { forms: FEATURE_FORMS.join("; ") }),
    search.files.length > 0 && say("reflectOnFiles"),
    say("data"),
    [say("fields"), ...fields].join("\n"),
  );
}

/** The prompt as it stands, and the schema or plan that came of it. */
async function promptParts(search: Search, { prompt, kept }: Round, { instructions, fields, examples, files }: Prompt) {
  if (files) {
    const labelOf = (path: string) => `${search.files.includes(path) ? "PROMPT" : "FIXED PROMPT"} ${path}`;
    return Object.entries(files).map(([path, text]) => dataPart(labelOf(path), text));
  }
  const whole = dataPart("PROMPT", stringify({ instructions, fields, examples }, { lineWidth: 0 }));
  if (!isSharedScore(SCORE_OF[prompt])) return [whole];
  const { assessment, planned } = await tryOut(search, prompt, kept, search.train.slice(0, 1));
  const inferred = leavesOf(assessment?.schema.fields ?? {}).map(
    ({ name, field }) => `- ${name} (${field.type}) ${field.synonyms?.join(", ") ?? ""}`,
  );
  return [
    whole,
    assessment ? dataPart("SCHEMA", maskText(inferred.join("\n"))) : dataPart("PLAN", JSON.stringify(planned?.plan)),
  ];
}

/** The latest edits that failed, so that they are not made again. */
function triedParts(earlier: readonly EditResult[]) {
  const lines = earlier
    .filter(({ proposer, outcome, summary }) => proposer === "reflection" && outcome !== "kept" && summary)
    .slice(-SHOWN_EDITS)
    .map(
      ({ edit, summary, outcome, reason }) => `- ${edit.field ?? "instructions"}: ${summary} (${outcome}: ${reason})`,
    );
  return lines.length ? [dataPart("TRIED", lines.join("\n"))] : [];
}

/** A model reads an analysis of the errors, and proposes many small edits. For any that are refused it gets a second try. */
export const proposeByReflection: Proposer = async (search, round) => {
  const { reflector } = search;
  const { prompt } = round;
  if (!reflector) return [];
  const { rangeCharacters, provider } = reflector.connection.settings;
  const analysis = await analyseErrors(search, round, rangeCharacters ?? PROVIDERS[provider].rangeCharacters);
  if (!analysis.length) return [];
  const content = await promptWith(search, prompt, round.kept);
  const say = reflector.wordingFor(content);
  const parts = [...(await promptParts(search, round, content)), ...analysis, ...triedParts(round.earlier)];
  const ask = (further: Part[]) =>
    reflector
      .ask({
        purpose: "reflect",
        system: systemMessage(search, prompt, say),
        say,
        parts: [...parts, ...further],
        reply: search.files.length > 1 ? SEVERAL_FILES_REPLY : REPLIES[prompt],
        document: null,
        feedback: [],
        repeat: round.number,
        onCall: () => {},
      })
      .then(({ edits }) => draftsIn(search, prompt, edits))
      .catch((error) => (error instanceof ModelError ? error : Promise.reject(error)));

  const drafts = await ask([]);
  if (drafts instanceof ModelError)
    return { refused: REFUSALS[drafts.kind] ?? `the call failed (${drafts.kind})`, isPassing: !REFUSALS[drafts.kind] };
  const refusals = (await admit(search, round, drafts)).flatMap(({ edit, refused, term }, index) =>
    // An edit that is known or idle has no better wording.
    term || drafts[index]?.refused
      ? `- ${edit.field ?? "instructions"}: ${drafts[index]?.summary} (${refused}${term ? `: "${term}"` : ""})`
      : [],
  );
  if (!refusals.length) return drafts;
  const again = await ask([dataPart("REFUSED", refusals.join("\n")), { type: "text", text: say("editsRefused") }]);
  const isNew = ({ edit }: Draft) => !drafts.some((draft) => isDeepStrictEqual(draft.edit, edit));
  return again instanceof ModelError ? drafts : [...drafts, ...again.filter(isNew)];
};
