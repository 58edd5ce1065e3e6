import { byFrequency } from "../../../base/clustering.ts";
import { groupBy } from "../../../base/group-by.ts";
import type { Field } from "../../../records/fields.ts";
import type { ScalarField } from "../../../values/scalar.ts";
import { guessType } from "./guess-type.ts";
import { labelText } from "./observations.ts";
import type { Sighting } from "./sightings.ts";
import { documentsOf } from "./sightings.ts";

/** The share of a kind's documents that must have a value for it to get a field. Less will do if a guide names it. */
const SUPPORT = { guided: 0.2, other: 0.4 };

export function recurs(seen: readonly Sighting[], outOf: number): boolean {
  const count = documentsOf(seen).size;
  if (seen.some(({ guide }) => guide)) return count >= SUPPORT.guided * outOf;
  return count >= Math.max(Math.min(2, outOf), SUPPORT.other * outOf);
}

export function describeField(seen: Sighting[], outOf: number, locale: string): Field {
  const parent = seen.find((sighting) => sighting.parent)?.parent;
  if (!parent) return describeScalar(seen, outOf, locale);
  const count = documentsOf(seen).size;
  const members = [
    ...groupBy(
      seen.filter((sighting) => sighting.parent),
      ({ name }) => name,
    ),
  ].filter(([, inner]) => recurs(inner, count));
  const object: Field = {
    type: "object",
    fields: Object.fromEntries(members.map(([name, inner]) => [name, describeScalar(inner, count, locale)])),
  };
  return parent.type === "list"
    ? {
        type: "list",
        item: object,
        description: "The rows of a table.",
        reason: `A table with these columns is in ${count} of ${outOf} documents.`,
      }
    : {
        ...object,
        description: "The values under one heading.",
        reason: `This heading is in ${count} of ${outOf} documents, over labels that other headings have too.`,
      };
}

function describeScalar(seen: Sighting[], outOf: number, locale: string): ScalarField {
  const labels = byFrequency(seen.map(({ label }) => label).filter(Boolean));
  const texts = seen.map(({ text }) => text);
  const guide = seen.find((sighting) => sighting.guide)?.guide;
  const guess = guessType(texts, locale);
  const count = documentsOf(seen).size;
  return {
    ...(guide?.type && guide.type !== guess.type
      ? { type: guide.type, ...(guide.type === "enum" ? { values: byFrequency(texts) } : {}) }
      : guess),
    description: guide?.note ?? `The value labelled "${labels[0] ?? seen[0]?.name}".`,
    required: count === outOf && outOf > 1,
    examples: byFrequency(texts).slice(0, 3),
    synonyms: guide && labels.length ? [...new Set([...labels, ...(guide.synonyms ?? []).map(labelText)])] : labels,
    reason: `Found in ${count} of ${outOf} documents${
      labels.length
        ? `, labelled ${labels
            .slice(0, 5)
            .map((label) => `"${label}"`)
            .join(" or ")}`
        : ""
    }.`,
  };
}
