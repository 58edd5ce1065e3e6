import { valuesByField } from "../../evaluators/schema/field-pairs.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { own } from "../../pipeline/base/own.ts";
import { labelText, pairsIn, tablesIn } from "../../pipeline/engines/layout/infer/observations.ts";
import { parseDocument } from "../../pipeline/locate/parsed-document.ts";
import type { Guide } from "../../pipeline/prompts/prompt.ts";
import { type Leaf, leavesOf, nameWords } from "../../pipeline/records/fields.ts";
import { valueKey } from "../../pipeline/values/compare.ts";
import { parseValue } from "../../pipeline/values/parse.ts";
import type { TrainDocument } from "../learner/examples.ts";
import { MIN_GROUPS } from "../learner/examples.ts";
import type { Proposer } from "../search/round.ts";
import { promptWith } from "../search/search.ts";
import { findingsOn, guidesDraft, listed } from "./learned-guides.ts";

/** A label means a field if this share of the values under it are that field's. */
const MIN_PRECISION = 0.8;

/** For each printed label, the declared field whose values stand under it, if one does in enough groups. */
function meaningsOfLabels(documents: readonly TrainDocument[], leaves: readonly Leaf[], locale: string) {
  const sightings = documents.flatMap(({ labelled, document }) => {
    const parsed = parseDocument(document, locale);
    const values = valuesByField(labelled.label.values);
    const sighting = (label: string, text: string, inRow: boolean) => {
      const matches = (leaf: Leaf) => {
        const value = parseValue(leaf.field, text, parsed.locale);
        const key = value === undefined ? null : valueKey(leaf.field, value);
        // Only a wrapped cell's first line is seen here.
        const fits = (wanted: string) =>
          wanted === key ||
          (inRow && leaf.field.type === "text" && key !== null && key.length > 8 && wanted.startsWith(key));
        return (
          (leaf.list !== null) === inRow &&
          (values.get(leaf.name) ?? []).some((value) => fits(valueKey(leaf.field, value)))
        );
      };
      return { label, inRow, group: labelled.group, fields: leaves.filter(matches) };
    };
    return [
      ...pairsIn(parsed, () => false).map(({ label, text }) => sighting(label, text, false)),
      ...tablesIn(parsed).flatMap(({ columns }) =>
        columns.flatMap(({ label, texts }) => (label ? texts.map((text) => sighting(label, text, true)) : [])),
      ),
    ];
  });
  return [...groupBy(sightings, ({ label, inRow }) => `${inRow} ${label}`).values()].flatMap((seen) => {
    const hitsOf = (leaf: Leaf) => seen.filter(({ fields }) => fields.includes(leaf));
    const [leaf] = leaves.toSorted((a, b) => hitsOf(b).length - hitsOf(a).length);
    const hits = leaf ? hitsOf(leaf) : [];
    const holds =
      hits.length >= MIN_PRECISION * seen.length && new Set(hits.map(({ group }) => group)).size >= MIN_GROUPS;
    return leaf && hits[0] && holds ? { label: hits[0].label, leaf } : [];
  });
}

/** Needs no model: tells schema inference which labels are one field, what type it has, and which fields stay empty. */
export const proposeSchemaGuides: Proposer = async (search, round) => {
  const { dataset } = search;
  const [findings, prompt] = [await findingsOn(search, round), await promptWith(search, round.prompt, round.kept)];
  if (!findings.length) return [];
  const memorisation = await search.memorisation();
  const leaves = leavesOf(dataset.fields);
  const meanings = meaningsOfLabels(await search.readTrain(), leaves, dataset.locale).filter(
    ({ label }) => !memorisation.inTerm(label),
  );
  const faulty = new Set(findings.filter(({ kind }) => kind !== "dead-field").map(({ field }) => field));

  const guides = new Map(Object.entries(prompt.fields));
  const changed: string[] = [];
  for (const leaf of leaves.filter(({ name }) => faulty.has(name))) {
    const labels = meanings.filter((meaning) => meaning.leaf === leaf).map(({ label }) => label);
    if (!labels.length && !findings.some(({ kind, field }) => field === leaf.name && kind === "mistyped-field"))
      continue;
    // A label can mean only one field.
    for (const [name, guide] of guides) {
      if (name !== leaf.name && name.includes(".") === (leaf.list !== null) && !name.startsWith("*.")) {
        guides.set(name, {
          ...guide,
          synonyms: guide.synonyms?.filter((synonym) => !labels.includes(labelText(synonym))),
        });
      }
    }
    const before: Guide = own(prompt.fields, leaf.name) ?? {};
    const ownName = nameWords(leaf.keys.at(-1) ?? "").join(" ");
    const synonyms = [...new Set([...(before.synonyms ?? []), ...labels.filter((label) => label !== ownName)])];
    guides.set(leaf.name, { ...before, type: leaf.field.type, synonyms, drop: undefined });
    changed.push(leaf.name);
  }
  const dead = new Set(
    findings.flatMap(({ kind, field }) =>
      kind === "dead-field" && field && !guides.has(field) && !memorisation.inTerm(nameWords(field).join(" "))
        ? field
        : [],
    ),
  );
  for (const name of dead) guides.set(name, { drop: true });
  return guidesDraft(prompt, guides, [
    changed.length && `Give the labels and types of ${listed(changed)}.`,
    dead.size && `Drop ${listed([...dead])}, always empty.`,
  ]);
};
