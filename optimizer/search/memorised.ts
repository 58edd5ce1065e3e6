import { valuesByField } from "../../evaluators/schema/field-pairs.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { own } from "../../pipeline/base/own.ts";
import { isNumberTerm, parseFeature, termsOf } from "../../pipeline/engines/layout/features/wording.ts";
import { parseCue } from "../../pipeline/prompts/cues.ts";
import type { Prompt } from "../../pipeline/prompts/prompt.ts";
import { textOf, wordsOf } from "../../pipeline/read/page/document.ts";
import { leavesOf, nameWords } from "../../pipeline/records/fields.ts";
import { findDates } from "../../pipeline/values/date.ts";
import { parseValue, scalarText } from "../../pipeline/values/parse.ts";
import type { ScalarField } from "../../pipeline/values/scalar.ts";
import { captionsOfRows } from "../learner/captions.ts";
import type { TrainDocument } from "../learner/examples.ts";
import { MIN_GROUPS } from "../learner/examples.ts";
import type { LabelText } from "./names.ts";
import { nameFinder, phraseOf, wordsIn } from "./names.ts";
import { sentencesOf } from "./sentences.ts";

const FEW_VALUES = 10;
const RARE_TERM = `a term found in fewer than ${MIN_GROUPS} groups`;

export interface Memorised {
  /** The way in which it is memorised. This never holds the value. */
  reason: string;
  term: string;
}

export interface MemorisationCheck {
  /** In the printed words that a cue or a synonym names. */
  inTerm(term: string): Memorised | null;
  inProse(text: string): Memorised | null;
  /** In what a prompt has gained. Worked examples are exempt. */
  inPrompt(before: Prompt, after: Prompt): Memorised | null;
}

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
  const texts: LabelText[] = [];
  const figures = new Map<string, string>();
  for (const { name, field, list } of leaves) {
    const byGroup = labels.map((members) => members.flatMap((label) => label.get(name) ?? []).map(scalarText));
    const few = hasFewValues(field, byGroup);
    for (const [group, values] of [...byGroup, field.values ?? []].entries()) {
      for (const value of new Set(values)) {
        if (few) vocabulary.add(phraseOf(value));
        else if (field.type !== "text" && field.type !== "id") figures.set(value.replace(/^-/, ""), name);
        else if (value.length >= 3 && !ownWords.includes(phraseOf(value)))
          texts.push({ phrase: phraseOf(value), field: name, group, isInList: list !== null });
      }
    }
  }
  const nameIn = nameFinder({
    texts,
    train,
    groupNames: [...new Set(seen.flatMap(({ group, file }) => (group === file ? [] : group)))],
    allowed: new Set(wordsIn([ownWords, ...vocabulary].join(" "))),
  });

  const captions = groups.length < MIN_GROUPS ? captionsOfRows(train, dataset.locale) : new Set<string>();
  const groupsWith = (term: string) => {
    const words = termsOf(term).filter((word) => !isNumberTerm(word));
    return groups.filter((group) => words.every((word) => group.has(word))).length;
  };
  const found = (term: string, field: string | null) => ({
    term: term.trim(),
    reason: field === null ? RARE_TERM : `a label's value of ${field}`,
  });
  const inTerm = (term: string) => {
    const phrase = phraseOf(term);
    if (vocabulary.has(phrase)) return null;
    const held = texts.find(
      (text) => text.phrase === phrase || (text.phrase.trim().includes(" ") && phrase.includes(text.phrase)),
    );
    const isCaption = termsOf(term).every((word) => captions.has(word));
    return held || (!isCaption && groupsWith(term) < MIN_GROUPS) ? found(term, held?.field ?? null) : null;
  };
  const inProse = (text: string) => {
    const name = nameIn(text);
    if (name) return found(name.term, name.field);
    const amounts = (text.match(/\d[\d.,]*\d/g) ?? []).filter(
      (digits) => /[.,]\d*[1-9]|^[1-9]\d{3}/.test(digits) && !/^(19|20)\d\d$/.test(digits),
    );
    const numbers = [
      ...findDates(text, dataset.locale).map(({ start, end, day }) => [text.slice(start, end), day]),
      ...amounts.map((digits) => [digits, scalarText(parseValue({ type: "number" }, digits, dataset.locale) ?? "")]),
    ];
    const [term = "", number = ""] = numbers.find(([, value = ""]) => figures.has(value)) ?? [];
    return term ? found(term, figures.get(number) ?? null) : null;
  };

  return {
    inTerm,
    inProse,
    inPrompt(before, after) {
      const featuresOf = (prompt: Prompt) =>
        Object.values(prompt.fields).flatMap((guide) => (guide.cues ?? []).map((cue) => parseCue(cue).feature));
      // By sentences, so that what a person wrote in a note is not held against what is added to it.
      const proseOf = ({ instructions, fields, files = {} }: Prompt) =>
        [
          instructions,
          ...Object.values(fields).flatMap(({ note = "", rename = "" }) => [note, rename]),
          ...Object.values(files),
        ].flatMap((text) => text.split("\n").flatMap(sentencesOf));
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
        return (understood.term ? inTerm(understood.term) : null) ?? (holdsNumber ? inProse(feature) : null);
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
