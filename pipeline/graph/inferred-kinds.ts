import { hashOf } from "../base/hash.ts";
import type { Kind } from "../engines/requests.ts";
import type { Field, Fields } from "../records/fields.ts";
import { nameKey, nameWords, withoutExamples } from "../records/fields.ts";
import type { Schema } from "../records/schema.ts";
import { COMMON_SECTION } from "../records/schema.ts";
import type { Target } from "../rules/validate.ts";
import { unusedName } from "../tables/plan.ts";
import type { PipelineSetup } from "./setup.ts";
import { classificationOf } from "./setup.ts";
/** What the documents that fit no dataset are read against. */
export interface Inferred {
  /** Empty unless the schema has several kinds of document. */
  kinds: { kind: Kind; target: Target }[];
  /** Every field, for a document that is of no kind. */
  general: Target;
  /** Changes when the kinds do. */
  key: string;
}

const pick = (fields: Fields, wanted: (field: Field) => boolean) =>
  Object.fromEntries(Object.entries(fields).filter(([, field]) => wanted(field)));

export function inferredFrom(setup: PipelineSetup, schema: Schema): Inferred {
  const { locale = "", targets = [] } = classificationOf(setup) ?? {};
  const fields = withoutExamples(schema.fields);
  const isCommon = ({ section = COMMON_SECTION }: Field) => section === COMMON_SECTION;
  const sections = schema.sections.filter(({ name }) => name !== COMMON_SECTION);
  // A kind's name begins its tables' names, as a dataset's does.
  const taken = new Set(targets.map(({ dataset }) => nameKey(dataset ?? "")));
  const kinds = (sections.length > 1 ? sections : []).map((section) => {
    const name = unusedName(nameWords(section.name).join("_").slice(0, 60) || "kind", taken);
    const own = pick(fields, (field) => field.section === section.name);
    const all = pick(fields, (field) => isCommon(field) || field.section === section.name);
    const prompt = setup.promptsFor(null).extract;
    return {
      kind: { name, description: section.description, locale, fields: own, prompt, samples: [] },
      target: { dataset: null, kind: name, locale, fields: all, rules: [] },
    };
  });
  // What one kind must have, a document of another need not.
  const general = Object.entries(fields).map(([name, field]) => [
    name,
    sections.length > 1 && !isCommon(field) ? { ...field, required: false } : field,
  ]);
  return {
    kinds,
    general: { dataset: null, locale, fields: Object.fromEntries(general), rules: [] },
    key: hashOf([sections, fields]),
  };
}

export function targetOfKind({ kinds, general }: Inferred, name: unknown): Target {
  return kinds.find(({ kind }) => kind.name === name)?.target ?? general;
}
