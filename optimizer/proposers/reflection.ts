import { stringify } from "yaml";
import { SCORE_NAMES } from "../../evaluators/base/score.ts";
import { secretsIn } from "../../harness/datasets/privacy.ts";
import type { DocumentOutput } from "../../harness/runs/document-output.ts";
import type { Evaluation } from "../../harness/runs/evaluate.ts";
import { ModelError, type ModelFailure } from "../../pipeline/base/errors.ts";
import { FEATURE_FORMS, parseFeature } from "../../pipeline/engines/layout/features/wording.ts";
import { excerpt } from "../../pipeline/engines/openai/infer.ts";
import { parseCue } from "../../pipeline/prompts/cues.ts";
import { dataPart, paragraphs } from "../../pipeline/prompts/messages.ts";
import type { Prompt, PromptName } from "../../pipeline/prompts/prompt.ts";
import type { SentenceName, Wording } from "../../pipeline/prompts/wording.ts";
import { load } from "../../pipeline/read/input.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { leafName, pathText } from "../../pipeline/records/record.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { type Attempt, poolOf, SCORE_OF } from "../search/candidate.ts";
import { withOwnGuides } from "../search/own-guides.ts";
import { type Proposer, type Search, tryOut } from "../search/search.ts";
import { trialBatch } from "../search/trial-batch.ts";
import { applyEdit, editSchema, MAX_ADDED, MAX_TEXT } from "./edit.ts";
import { drawByWeight, drawParent } from "./parents.ts";

const SHOWN_DOCUMENTS = 3;
const SHOWN_FINDINGS = 12;
const SHOWN_ATTEMPTS = 8;
const EXCERPT_CHARACTERS = 4000;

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

function findingsFor(prompt: PromptName, { findings }: DocumentOutput) {
  // A user's own evaluators look at the extracted record.
  const isCustom = (evaluator: string) => SCORE_NAMES.every((name) => name !== evaluator);
  return findings.filter(
    ({ evaluator }) =>
      evaluator === SCORE_OF[prompt] ||
      (prompt === "answer" ? evaluator === "support" : prompt === "extract" && isCustom(evaluator)),
  );
}

/** A failing document as the reflecting model sees it: its text, the findings, and what the engine said for itself. */
async function caseOf(search: Search, prompt: PromptName, output: DocumentOutput): Promise<string> {
  const { fields } = search.dataset;
  const labelled = search.train.find(({ file }) => file === output.file);
  const findings = findingsFor(prompt, output).slice(0, SHOWN_FINDINGS);
  const reasons = output.answers
    .filter(
      ({ path }) =>
        (prompt === "extract" || prompt === "answer") && findings.some(({ field }) => field === leafName(path)),
    )
    .slice(0, SHOWN_FINDINGS);
  const text =
    labelled && prompt !== "plan-tables" && excerpt(await search.runner.read(await load(labelled)), EXCERPT_CHARACTERS);
  const report = paragraphs(
    text,
    ["Findings:", ...findings.map(({ kind, message }) => `- ${kind}: ${message}`)].join("\n"),
    [
      "Trace:",
      output.steps.map(({ node }) => node).join(" > "),
      ...output.problems.slice(0, SHOWN_FINDINGS).map(({ message }) => `- ${message}`),
    ].join("\n"),
    reasons.length > 0 &&
      ["The engine's reasons:", ...reasons.map(({ path, reason }) => `- ${pathText(path)}: ${reason}`)].join("\n"),
  );
  return maskText(report, [...secretsIn(fields, labelled?.label.values ?? {}), ...secretsIn(fields, output.values)]);
}

function isForLayout({ runner }: Search, prompt: PromptName): boolean {
  return runner.engine.name === "layout" && prompt === "extract";
}

function instructionsFor(search: Search, prompt: PromptName, say: Wording): string {
  const fields = leavesOf(search.dataset.fields).map(
    ({ name, field }) => `- ${name} (${field.type}) ${field.description ?? ""}`,
  );
  return paragraphs(
    `${say("reflect", { prompt })} ${say(ROLES[prompt])}`,
    say("edits", { added: MAX_ADDED, characters: MAX_TEXT }),
    isForLayout(search, prompt) && say("reflectOnCues", { forms: FEATURE_FORMS.join("; ") }),
    say("data"),
    ["The labelled fields:", ...fields].join("\n"),
  );
}

/** The prompt as it stands, and the schema or plan that came of it. */
function promptParts(prompt: PromptName, { instructions, fields }: Prompt, { assessment, planned }: Evaluation) {
  const inferred = leavesOf(assessment?.schema.fields ?? {}).map(
    ({ name, field }) => `- ${name} (${field.type}) ${field.synonyms?.join(", ") ?? ""}`,
  );
  return [
    dataPart("PROMPT", stringify({ instructions, fields }, { lineWidth: 0 })),
    ...(prompt === "infer-schema" ? [dataPart("SCHEMA", maskText(inferred.join("\n")))] : []),
    ...(prompt === "plan-tables" ? [dataPart("PLAN", JSON.stringify(planned?.plan))] : []),
  ];
}

/** The latest edits that failed, so that they are not made again. */
function triedParts(prompt: PromptName, attempts: readonly Attempt[]) {
  const lines = attempts
    .filter((attempt) => attempt.prompt === prompt && attempt.proposer === "reflection" && attempt.outcome !== "kept")
    .slice(-SHOWN_ATTEMPTS)
    .map(({ change, reason }) => `- ${change || "An edit."} It failed: ${reason}.`);
  return lines.length ? [dataPart("TRIED", lines.join("\n"))] : [];
}

/** A model reads a few failures, and edits the prompt whose evaluator found them. */
export const proposeByReflection: Proposer = async (search, { pool, attempts, random, number }) => {
  const { reflector, dataset } = search;
  // The layout engine reads nothing of the answer prompt that a model could write.
  if (search.prompts.includes("answer") && search.runner.engine.name !== "openai") return [];
  const parents = search.prompts.map((name) => drawParent(poolOf(pool, name), random));
  // The prompt with the most left to gain is the most likely to be drawn.
  const parent = drawByWeight(
    parents,
    ({ train }) => Math.sqrt(Object.values(train).reduce((sum, score) => sum + 1 - score, 0)),
    random,
  );
  if (!reflector || !parent) return [];
  const { prompt } = parent;
  const batch = trialBatch(search.train, parent, random);
  const evaluation = await tryOut(search, parent, batch);
  // A document that could not be read has only one step, and no prompt can mend it.
  const failing = evaluation.outputs
    .filter((output) => output.steps.length !== 1 && output.sha256 && findingsFor(prompt, output).length)
    .slice(0, SHOWN_DOCUMENTS);
  if (!failing.length) return [];

  const content = prompt === "extract" ? withOwnGuides(parent.content, dataset.fields) : parent.content;
  const cases = await Promise.all(
    failing.map(async (output) => dataPart("FAILURE", await caseOf(search, prompt, output))),
  );
  const say = reflector.wordingFor(content);
  const edit = await reflector
    .ask({
      purpose: "reflect",
      system: instructionsFor(search, prompt, say),
      say,
      parts: [...promptParts(prompt, content, evaluation), ...cases, ...triedParts(prompt, attempts)],
      reply: editSchema,
      document: null,
      feedback: [],
      repeat: number,
      onCall: () => {},
    })
    .catch((error) => (error instanceof ModelError ? error : Promise.reject(error)));

  const origin = { prompt, proposer: "reflection", parents: [parent.id] };
  const refusal = (refused: string) => [{ ...origin, refused }];
  if (edit instanceof ModelError) return refusal(REFUSALS[edit.kind] ?? `the call failed (${edit.kind})`);
  if (isForLayout(search, prompt) && edit.add_cues.some((cue) => !parseFeature(parseCue(cue).feature)))
    return refusal("it adds a cue that the layout engine does not understand");
  const edited = applyEdit(prompt, content, edit, dataset.fields);
  if (typeof edited === "string") return refusal(edited);
  const change = edit.change.replace(/\s+/g, " ").trim() || "Edit by reflection.";
  return [{ ...origin, content: edited, change, trial: batch.map(({ file }) => file) }];
};
