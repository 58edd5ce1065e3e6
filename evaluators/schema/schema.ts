import { own } from "../../pipeline/base/own.ts";
import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import type { Finding, Score } from "../base/score.ts";
import type { FieldPairs } from "./field-pairs.ts";

const MISTYPED_CREDIT = 0.5;

/** Whether the inferred schema has one well-typed place for each field in which a document's label has a value. */
export function scoreSchema(declared: Fields, pairs: FieldPairs, labelled: readonly string[]): Score {
  const leaves = leavesOf(declared).filter((leaf) => labelled.includes(leaf.name));
  if (!leaves.length) return { score: null, findings: [] };
  const findings: Finding[] = [];
  const note = (kind: string, field: string, message: string) =>
    findings.push({ evaluator: "schema", kind, field, message });
  const { dead, sparse = [] } = pairs;
  let [credit, surplus] = [0, dead.length + sparse.length];
  for (const { name, field, list } of leaves) {
    const place = own(pairs.places, name);
    if (!place) {
      note("missing-field", name, `The schema has no place for ${name} (${field.type}).`);
      continue;
    }
    credit += place.wellTyped ? 1 : MISTYPED_CREDIT;
    surplus += place.duplicates.length;
    if (!place.wellTyped)
      note(
        "mistyped-field",
        name,
        `${place.name} is ${place.type}, where ${name} needs ${list ? "a list of " : ""}${field.type}.`,
      );
    for (const copy of place.duplicates) note("duplicate-field", name, `${copy} and ${place.name} both hold ${name}.`);
  }
  for (const name of dead) note("dead-field", name, `${name} is always empty.`);
  for (const name of sparse) note("sparse-field", name, `${name} is filled in few documents.`);
  return { score: credit / (leaves.length + surplus), findings };
}
