import { valuesByField } from "../../evaluators/schema/field-pairs.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { own } from "../../pipeline/base/own.ts";
import { isNumberTerm, parseFeature, termsOf } from "../../pipeline/engines/layout/features/wording.ts";
import { parseCue } from "../../pipeline/prompts/cues.ts";
import type { Prompt } from "../../pipeline/prompts/prompt.ts";
import { textOf, wordsOf } from "../../pipeline/read/page/document.ts";
import { leavesOf, nameWords } from "../../pipeline/records/fields.ts";
import { plainCharacters } from "../../pipeline/values/characters.ts";
import { findDates } from "../../pipeline/values/date.ts";
import { parseValue, scalarText } from "../../pipeline/values/parse.ts";
import type { ScalarField } from "../../pipeline/values/scalar.ts";
import type { TrainDocument } from "../learner/examples.ts";
import { MIN_GROUPS } from "../learner/examples.ts";

const FEW_VALUES = 10;
const RARE_TERM = `a term found in fewer than ${MIN_GROUPS} groups`;

/** Each gives the way in which something is memorised, never the value itself; or null. */
export interface MemorisationCheck {
  inTerm(term: string): string | null;
  inProse(text: string): string | null;
  /** In what a prompt has gained. Worked examples are exempt. */
  inPrompt(before: Prompt, after: Prompt): string | null;
}

const wordsIn = (text: string) =>
  plainCharacters(text)
    .toUpperCase()
    .match(/[\p{L}\p{M}]+|\d+/gu) ?? [];
const phraseOf = (text: string) => ` ${wordsIn(text).join(" ")} `;

/** A currency or a status: its values are the field's vocabulary, and say nothing of any one document. */
function hasFewValues({ type, sensitive }: ScalarField, byGroup: readonly string[][]): boolean {
  if (type === "enum" || type === "boolean") return true;
  // A vendor's name recurs too, but only within its own group.
  const uses = byGroup.flatMap((values) => [...new Set(values.map(phraseOf))]);
  const distinct = [...new Set(uses)];
  return (
    type === "text" &&
    !sensitive &&
    distinct.length <= Math.min(FEW_VALUES, uses.length / MIN_GROUPS) &&
    distinct.every((value) => !value.trim().includes(" "))
  );
}

/** What the search could have memorised: the words of the train documents, and the labels of all but the test split. */
export function memorisationCheck(dataset: Dataset, train: readonly TrainDocument[]): MemorisationCheck {
  const groups = [...groupBy(train, ({ labelled }) => labelled.group).values()].map(
    (members) =>
      new Set(
        members.flatMap(({ document }) =>
          document.pages.flatMap((page) => page.lines.flatMap((line) => termsOf(textOf(wordsOf(line))))),
        ),
      ),
  );
  const seen = dataset.documents.filter(({ split }) => split !== "test");
  const labels = [...groupBy(seen, ({ group }) => group).values()].map((members) =>
    members.map(({ label }) => valuesByField(label.values)),
  );
  const leaves = leavesOf(dataset.fields);
  const ownWords = phraseOf(
    [dataset.description, ...leaves.flatMap(({ name, field }) => [...nameWords(name), field.description])].join(" "),
  );
  const vocabulary = new Set<string>();
  const texts = new Map<string, string>();
  const figures = new Map<string, string>();
  for (const { name, field } of leaves) {
    const byGroup = labels.map((members) => members.flatMap((label) => label.get(name) ?? []).map(scalarText));
    const few = hasFewValues(field, byGroup);
    for (const value of [...byGroup.flat(), ...(field.values ?? [])]) {
      if (few) vocabulary.add(phraseOf(value));
      else if (field.type !== "text" && field.type !== "id") figures.set(value.replace(/^-/, ""), name);
      else if (value.length >= 3 && !ownWords.includes(phraseOf(value))) texts.set(phraseOf(value), name);
    }
  }

  const groupsWith = (term: string) => {
    const words = termsOf(term).filter((word) => !isNumberTerm(word));
    return groups.filter((group) => words.every((word) => group.has(word))).length;
  };
  const copied = (field: string | undefined) => (field === undefined ? null : `a label's value of ${field}`);
  const inTerm = (term: string) => {
    const phrase = phraseOf(term);
    if (vocabulary.has(phrase)) return null;
    const held = [...texts].find(
      ([value]) => value === phrase || (value.trim().includes(" ") && phrase.includes(value)),
    );
    return copied(held?.[1]) ?? (groupsWith(term) < MIN_GROUPS ? RARE_TERM : null);
  };
  const inProse = (text: string) => {
    const phrase = phraseOf(text);
    // An everyday word can be some label's whole value. It is a copy only where it is spelled as a name.
    const names = [
      ...text.matchAll(
        /["“`]([^"”`]+)["”`]|(?<![\p{L}\d])'([^']+)'|\p{Lu}{3,}(?: \p{Lu}{2,})*|(?<=[^.!?\n] )\p{Lu}\p{Ll}{2,}/gu,
      ),
    ].map((found) => found[1] ?? found[2] ?? found[0]);
    const held = [...texts].find(
      ([value]) =>
        phrase.includes(value) && (/\d|\S \S/.test(value) || names.some((name) => phraseOf(name).includes(value))),
    );
    const amounts = (text.match(/\d[\d.,]*\d/g) ?? []).filter(
      (digits) => /[.,]\d*[1-9]|^[1-9]\d{3}/.test(digits) && !/^(19|20)\d\d$/.test(digits),
    );
    const numbers = [
      ...findDates(text, dataset.locale).map(({ day }) => day),
      ...amounts.map((digits) => scalarText(parseValue({ type: "number" }, digits, dataset.locale) ?? "")),
    ];
    const isRare = (name: string) =>
      !vocabulary.has(phraseOf(name)) &&
      !ownWords.includes(phraseOf(name)) &&
      groupsWith(name) > 0 &&
      groupsWith(name) < MIN_GROUPS;
    return (
      copied(held?.[1]) ??
      copied(numbers.map((number) => figures.get(number)).find(Boolean)) ??
      (names.some(isRare) ? RARE_TERM : null)
    );
  };

  return {
    inTerm,
    inProse,
    inPrompt(before, after) {
      const featuresOf = (prompt: Prompt) =>
        Object.values(prompt.fields).flatMap((guide) => (guide.cues ?? []).map((cue) => parseCue(cue).feature));
      const proseOf = (prompt: Prompt) => [
        ...prompt.instructions.split("\n"),
        ...Object.values(prompt.fields).flatMap((guide) => [guide.note ?? "", guide.rename ?? ""]),
      ];
      const synonymsOf = (prompt: Prompt) => Object.values(prompt.fields).flatMap((guide) => guide.synonyms ?? []);
      const added = (partsOf: (prompt: Prompt) => string[]) => {
        const old = new Set(partsOf(before).map((part) => part.toUpperCase()));
        return partsOf(after).filter((part) => !old.has(part.toUpperCase()));
      };
      const newNames = Object.keys(after.fields).filter(
        (name) => !own(before.fields, name) && leaves.every((leaf) => leaf.name !== name),
      );
      const inCue = (feature: string) => {
        const understood = parseFeature(feature);
        if (!understood) return inProse(feature);
        // The engine reads every digit as a 9, but the prompt file would still hold the number.
        const holdsNumber = /[0-8]/.test(feature) && !/[0-8]/.test(understood.feature);
        return (understood.term && inTerm(understood.term)) ?? (holdsNumber ? inProse(feature) : null);
      };
      const faults = [
        ...added(featuresOf).map(inCue),
        ...added(synonymsOf).map(inTerm),
        ...[...added(proseOf), ...newNames].map(inProse),
      ];
      return faults.find(Boolean) ?? null;
    },
  };
}
