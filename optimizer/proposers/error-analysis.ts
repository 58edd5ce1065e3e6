import { quoted, SCORE_NAMES } from "../../evaluators/base/score.ts";
import { valuesByField } from "../../evaluators/schema/field-pairs.ts";
import { shuffled } from "../../evaluators/statistics/random.ts";
import { isSharedScore } from "../../evaluators/summary/comparison.ts";
import type { LabelledDocument } from "../../harness/datasets/labelled.ts";
import { secretsIn } from "../../harness/datasets/privacy.ts";
import { counted } from "../../harness/text/figures.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { own } from "../../pipeline/base/own.ts";
import { excerpt } from "../../pipeline/engines/openai/infer.ts";
import { dataPart, paragraphs } from "../../pipeline/prompts/messages.ts";
import { load } from "../../pipeline/read/input.ts";
import { compactText } from "../../pipeline/read/page/compact-text.ts";
import type { Document } from "../../pipeline/read/page/document.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { pathText } from "../../pipeline/records/record.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { SCORE_OF } from "../search/attempt.ts";
import { inTurns } from "../search/batches.ts";
import { wordsIn } from "../search/names.ts";
import { documentsOf, errorsIn, failingFields, WHOLE } from "../search/observations.ts";
import type { Round } from "../search/round.ts";
import type { Search } from "../search/search.ts";
import { tryOut } from "../search/search.ts";
import { relevantLines } from "./relevant-lines.ts";

const [SHOWN_FIELDS, SHOWN_FAILURES, SHOWN_SUCCESSES, SHOWN_FINDINGS] = [8, 5, 2, 8];
/** A document up to this long is shown whole. */
const SHORT_DOCUMENT = 600;
/** For a score that has no fields, and so no lines that matter more than others. */
const EXCERPT_CHARACTERS = 4000;
const TRACE_CHARACTERS = 1500;

type DataPart = ReturnType<typeof dataPart>;

const sizeOf = (parts: readonly DataPart[]) => parts.reduce((sum, { text }) => sum + text.length, 0);
const read = ({ runner }: Search, labelled: LabelledDocument) => load(labelled).then(runner.read);

/** What the field is, and how often it goes wrong in which way. */
function overview(
  search: Search,
  { prompt, seen }: Round,
  name: string,
  failures: readonly LabelledDocument[],
): string {
  const field = leavesOf(search.dataset.fields).find((leaf) => leaf.name === name)?.field;
  const kinds = groupBy(failures, ({ file }) => own(own(seen, file)?.errors ?? {}, name)?.kind);
  const lines = [
    field ? `${name} (${field.type}) ${field.description ?? ""}`.trim() : `The ${search.scores[prompt]} score`,
    field?.values && `Allowed values: ${field.values.join(", ")}`,
    field?.derived && "It is worked out, and need not be printed.",
    `Not right in ${failures.length} of ${Object.keys(seen).length} documents, from ${counted(new Set(failures.map(({ group }) => group)).size, "group")}.`,
    `By kind of mistake: ${[...kinds].map(([kind, some]) => `${kind} ${some.length}`).join(", ")}`,
  ];
  return lines.filter(Boolean).join("\n");
}

/** A failure as the reflector sees it: the findings, what the engine said for itself, and the document's own lines. */
async function failureText(search: Search, { prompt, seen }: Round, name: string, labelled: LabelledDocument) {
  const { fields, locale } = search.dataset;
  const under = own(own(seen, labelled.file)?.errors ?? {}, name)?.under ?? [];
  const [output] = (await tryOut(search, prompt, under, [labelled])).outputs;
  if (!output) return "";
  const isAbout = (field: string | null) => name === WHOLE || field === name;
  // A user's own evaluators look at the whole record.
  const isCustom = (evaluator: string) => SCORE_NAMES.every((one) => one !== evaluator);
  const findings = output.findings.filter(({ evaluator, field }) =>
    evaluator === SCORE_OF[prompt] ? isAbout(field) : !isSharedScore(SCORE_OF[prompt]) && isCustom(evaluator),
  );
  const cells = output.cells
    .filter(({ field, outcome }) => isAbout(field) && outcome !== "correct")
    .slice(0, SHOWN_FINDINGS);
  const reasons = output.answers.filter(({ path }) =>
    prompt === "extract"
      ? cells.some(({ found, expected }) => pathText((found ?? expected)?.path ?? []) === pathText(path))
      : prompt === "answer",
  );
  const leaf = leavesOf(fields).find((one) => one.name === name);
  const values = cells.flatMap(({ found, expected }) => [found?.value ?? [], expected?.value ?? []].flat());
  const document = prompt !== "plan-tables" && (await read(search, labelled));
  const more = findings.length - SHOWN_FINDINGS;
  const text = paragraphs(
    [
      ...findings.slice(0, SHOWN_FINDINGS).map(({ kind, message }) => `- ${kind}: ${message}`),
      ...(more > 0 ? [`- and ${more} more`] : []),
    ].join("\n"),
    output.trace && `The pipeline's trace:\n${output.trace.slice(0, TRACE_CHARACTERS)}`,
    reasons
      .slice(0, search.runner.engine.own ? 0 : SHOWN_FINDINGS)
      .map(({ path, reason }) => `The engine's reason for ${pathText(path)}: ${reason}`)
      .join("\n"),
    document &&
      (leaf ? relevantLines(document, locale, leaf, values, SHORT_DOCUMENT) : excerpt(document, EXCERPT_CHARACTERS)),
  );
  return maskText(text, [...secretsIn(fields, labelled.label.values), ...secretsIn(fields, output.values)]);
}

/** Documents in which the field is right, and whose words are most like those of the failures: a rule must not break them. */
async function successTexts(search: Search, { seen }: Round, name: string, failures: readonly LabelledDocument[]) {
  const { fields, locale } = search.dataset;
  const leaf = leavesOf(fields).find((one) => one.name === name);
  if (!leaf) return [];
  const wordsOfDocument = (document: Document) =>
    new Set(wordsIn(compactText(document.pages)).filter((word) => !/\d/.test(word)));
  const train = await search.readTrain();
  const failing = train
    .filter(({ labelled }) => failures.includes(labelled))
    .map(({ document }) => wordsOfDocument(document));
  const likeness = (words: Set<string>) =>
    Math.max(
      0,
      ...failing.map(
        (other) => [...words].filter((word) => other.has(word)).length / Math.max(1, words.size, other.size),
      ),
    );
  const successes = train
    .filter(({ labelled: { file, label } }) => {
      const observation = own(seen, file);
      return (
        observation &&
        !observation.failure &&
        !errorsIn(observation, name) &&
        Object.hasOwn(label.values, leaf.keys[0] ?? "")
      );
    })
    .map((one) => ({ ...one, likeness: likeness(wordsOfDocument(one.document)) }))
    .sort((a, b) => b.likeness - a.likeness);
  return inTurns(successes, ({ labelled }) => labelled.group)
    .slice(0, SHOWN_SUCCESSES)
    .map(({ labelled, document }) => {
      const values = (valuesByField(labelled.label.values).get(name) ?? []).slice(0, 3);
      const right = values.map((value) => quoted(leaf.field, value)).join(", ") || "empty";
      const text = `${name} is rightly ${right}.\n\n${relevantLines(document, locale, leaf, values, SHORT_DOCUMENT)}`;
      return maskText(text, secretsIn(fields, labelled.label.values));
    });
}

/** For the fields that fail most, as many as fit: the counts, failures from different groups, and successes like them. */
export async function analyseErrors(search: Search, round: Round, characters: number): Promise<DataPart[]> {
  const { seen, earlier, random } = round;
  // A field that has withstood edits gives way to the others.
  const priority = ([name, files]: [string, string[]]) =>
    files.length / (1 + earlier.filter(({ edit, outcome }) => outcome !== "kept" && edit.field === name).length);
  const fields = [...failingFields(search, seen)].sort((a, b) => priority(b) - priority(a));
  const parts: DataPart[] = [];
  for (const [name, files] of fields.slice(0, SHOWN_FIELDS)) {
    const failures = shuffled(
      documentsOf(
        search,
        files.map((file) => ({ file })),
      ),
      random,
    );
    const byKind = inTurns(failures, ({ file }) => own(own(seen, file)?.errors ?? {}, name)?.kind ?? "");
    const shown = inTurns(byKind, ({ group }) => group)
      .sort((a, b) => Number(b.corrected) - Number(a.corrected))
      .slice(0, SHOWN_FAILURES);
    const cases: DataPart[] = [];
    for (const labelled of shown) cases.push(dataPart("FAILURE", await failureText(search, round, name, labelled)));
    const successes = (await successTexts(search, round, name, shown)).map((text) => dataPart("SUCCESS", text));
    const section = [dataPart("FIELD", overview(search, round, name, failures)), ...cases.splice(0, 2)];
    if (parts.length && sizeOf([...parts, ...section]) > characters) break;
    parts.push(...section);
    for (const part of [...cases, ...successes]) if (sizeOf([...parts, part]) <= characters) parts.push(part);
  }
  return parts;
}
