import type { Definition } from "../../harness/datasets/definition.ts";
import { own } from "../../pipeline/base/own.ts";
import type { Field, Fields } from "../../pipeline/records/fields.ts";

/** What decides how a value is judged. All are listed, so that one which the base leaves unset is unset. */
const rulesOf = ({ match, similarity, tolerance, critical, sensitive }: Field) => ({
  match,
  similarity,
  tolerance,
  critical,
  sensitive,
});

function judgedAs(field: Field, base: Field | undefined): Field {
  if (!base) return field;
  if (field.type === "list" && base.type === "list")
    return { ...field, ...rulesOf(base), item: judgedAs(field.item, base.item) };
  if (field.type === "object" && base.type === "object")
    return { ...field, ...rulesOf(base), fields: allJudgedAs(field.fields, base.fields) };
  return { ...field, ...rulesOf(base) };
}

function allJudgedAs(fields: Fields, base: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, judgedAs(field, own(base, name))]));
}

/** A fork's dataset, with the base's word on what counts as right and on who may see the documents. */
export function withBaseRules(fork: Definition, base: Definition): Definition {
  return { ...fork, fields: allJudgedAs(fork.fields, base.fields), allow: base.allow };
}
