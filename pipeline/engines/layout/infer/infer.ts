import { groupBy } from "../../../base/group-by.ts";
import type { ParsedDocument } from "../../../locate/parsed-document.ts";
import { parseDocument } from "../../../locate/parsed-document.ts";
import type { Prompt } from "../../../prompts/prompt.ts";
import type { Document } from "../../../read/page/document.ts";
import type { Field } from "../../../records/fields.ts";
import { isScalar, leavesOf } from "../../../records/fields.ts";
import type { Schema } from "../../../records/schema.ts";
import { COMMON_SECTION } from "../../../records/schema.ts";
import { describeField, recurs } from "./describe.ts";
import { kindsOf } from "./kinds.ts";
import { labelledValues } from "./labelled-values.ts";
import type { Sighting } from "./sightings.ts";
import { documentsOf } from "./sightings.ts";
import { tableValues } from "./table-values.ts";

/** For each kind of document. */
const MOST = { values: 26, lists: 4 };

const topName = ({ parent, name }: Sighting) => parent?.name ?? name;

function sightingsIn(documents: readonly ParsedDocument[], prompt: Prompt, locale: string): Sighting[] {
  const values = labelledValues(documents, prompt, locale);
  const cells = tableValues(documents, prompt, locale);
  const lists = new Set(cells.map(topName));
  // "Deductions" may be a table, and the label of its sum.
  const apart = values.map((one) => (!one.parent && lists.has(one.name) ? { ...one, name: `${one.name}_total` } : one));
  return [...apart, ...cells].filter(({ guide, name }) => name && !guide?.drop);
}

/** The fields that recur in the documents of one kind, the commonest first. */
function fieldsOf(documents: readonly ParsedDocument[], prompt: Prompt, locale: string): [string, Field][] {
  const recurring = [...groupBy(sightingsIn(documents, prompt, locale), topName)]
    .filter(([, seen]) => recurs(seen, documents.length))
    .sort(([, a], [, b]) => documentsOf(b).size - documentsOf(a).size)
    .map(([name, seen]): [string, Field] => [name, describeField(seen, documents.length, locale)])
    .filter(([name, field]) => leavesOf({ [name]: field }).length > (field.type === "list" ? 1 : 0));
  const room = { ...MOST };
  return recurring.filter(([name, field]) => {
    if (field.type === "list") return --room.lists >= 0;
    room.values -= leavesOf({ [name]: field }).length;
    return room.values >= 0;
  });
}

/** One field for what several kinds have under one name, or null if they mean different things by it. */
function shared(a: Field, b: Field): Field | null {
  if (a.type !== b.type || !isScalar(a) || !isScalar(b)) return null;
  const both = (key: "synonyms" | "values") => a[key] && [...new Set([...a[key], ...(b[key] ?? [])])];
  return {
    ...a,
    required: a.required && b.required,
    synonyms: both("synonyms"),
    values: both("values"),
    reason: "Several kinds of document have it.",
  };
}

/** One schema for a batch, from the labels and tables in it. The prompt's guides name, type, join and drop fields. */
export function inferByLayout(documents: readonly Document[], prompt: Prompt, locale: string): Schema {
  const parsed = documents.map((document) => parseDocument(document, locale));
  const byDocument = groupBy(sightingsIn(parsed, prompt, locale), ({ document }) => parsed[document]);
  const names = new Map(parsed.map((one) => [one, new Set(byDocument.get(one)?.map(topName))]));
  const kinds = kindsOf(parsed, (one) => names.get(one) ?? new Set()).map((kind) => ({
    ...kind,
    fields: new Map(fieldsOf(kind.documents, prompt, locale)),
  }));

  const fields = new Map<string, Field>();
  for (const kind of kinds) {
    for (const [name, field] of kind.fields) {
      const earlier = fields.get(name);
      const common = earlier && shared(earlier, field);
      const isEverywhere = kinds.every((other) => other.fields.has(name));
      if (common) fields.set(name, { ...common, required: common.required && isEverywhere, section: COMMON_SECTION });
      else
        fields.set(earlier ? `${kind.name}_${name}` : name, {
          ...field,
          section: kinds.length > 1 ? kind.name : COMMON_SECTION,
        });
    }
  }
  const sections = [
    { name: COMMON_SECTION, description: "Fields that the kinds of document in the batch share." },
    ...kinds.map(({ name, documents: { length } }) => ({
      name,
      description: `Fields of one kind of document, ${length} of the ${parsed.length} read.`,
    })),
  ];
  return {
    fields: Object.fromEntries(fields),
    sections: sections.filter(({ name }) => [...fields.values()].some(({ section }) => section === name)),
  };
}
