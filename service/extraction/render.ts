import { isDeepStrictEqual } from "node:util";
import { safePath } from "../../harness/files/files.ts";
import type { Batch, Entry } from "../../harness/store/batches.ts";
import { valuesOfExtraction } from "../../harness/store/extractions.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { toJsonSchema } from "../../pipeline/records/json-schema.ts";
import { type ExtractedValue, nestValues } from "../../pipeline/records/record.ts";
import { fillTables, joinTables, valuesAsPrinted } from "../../pipeline/tables/fill.ts";
import { provenanceOf } from "./processing.ts";

/** A line of `records.jsonl`. */
export function recordOf({ file, extraction }: Entry) {
  const { id, outcome, setup } = extraction;
  const problems = outcome.problems.map(({ message }) => (outcome.failure ? `${file}: ${message}` : message));
  return {
    file,
    id,
    dataset: setup.target?.dataset ?? null,
    status: outcome.status,
    problems,
    error: outcome.failure?.kind ?? null,
    values: valuesOfExtraction(extraction),
  };
}

/** A file under `documents/`: each value with its reason, confidence and source. */
export function documentOf(entry: Entry) {
  const { values: _, ...record } = recordOf(entry);
  const { outcome, setup, sha256 } = entry.extraction;
  const nothing = {
    value: null,
    normalized_value: null,
    reason: outcome.problems[0]?.message ?? "It was not looked for.",
    confidence: 0,
    source: null,
  };
  const render = (extracted?: ExtractedValue) => {
    const { value, normalized_value, reason, confidence, source } = extracted ?? nothing;
    return { value, normalized_value, reason, confidence, source };
  };
  return {
    format: 1,
    ...record,
    fields: nestValues(setup.target?.fields ?? {}, outcome.answers, render),
    provenance: { sha256: sha256 || null, ...provenanceOf(setup) },
  };
}

export function documentPath(file: string): string {
  return `documents/${safePath(file)}.json`;
}

/** The batch's documents by the fields that they were read against. In a mixed batch, `name` is their dataset or kind. */
export function partsOf({ entries, inferred }: Batch) {
  const read = entries.filter(({ extraction }) => extraction.setup.target);
  const nameOf = ({ extraction: { setup } }: Entry) => setup.target?.dataset ?? setup.target?.kind ?? null;
  return [...groupBy(read, nameOf)].flatMap(([name, members]) => {
    const { target, plan } = members.at(-1)?.extraction.setup ?? {};
    return target && plan ? { name: inferred && name, target, plan, members } : [];
  });
}

export function tablesOfPart({ target, plan, members }: ReturnType<typeof partsOf>[number]): Record<string, string> {
  return joinTables(
    plan,
    members.map((entry) =>
      fillTables(plan, target.fields, {
        ...recordOf(entry),
        values: valuesAsPrinted(target.fields, entry.extraction.outcome.answers),
      }),
    ),
  );
}

/** CSV files by name. In a mixed batch, the tables of each dataset or kind carry its name. */
export function tablesOf(batch: Batch): Record<string, string> {
  const tables = partsOf(batch).flatMap((part) =>
    Object.entries(tablesOfPart(part)).map(([name, text]) => [`${part.name ? `${part.name}.` : ""}${name}.csv`, text]),
  );
  return Object.fromEntries(tables);
}

/** One JSON Schema for the batch. In a mixed one, each dataset is a section, and a name that two type differently is either. */
export function schemaOf(batch: Batch): Record<string, unknown> {
  const described = partsOf(batch).map(({ target }) => {
    const { dataset } = target;
    if (dataset === null || !batch.inferred) return batch.inferred ?? { fields: target.fields, sections: [] };
    const fields = Object.entries(target.fields).map(([name, field]) => [name, { ...field, section: dataset }]);
    return {
      fields: Object.fromEntries(fields),
      sections: [{ name: dataset, description: `The fields of the dataset ${dataset}.` }],
    };
  });
  const schemas = [...new Set(described)];
  const [first = { fields: {}, sections: [] }, ...others] = schemas;
  if (!others.length) return toJsonSchema(first);
  const properties = groupBy(
    schemas.flatMap((schema) => Object.entries(toJsonSchema(schema).properties as object)),
    ([name]) => name,
  );
  const joined = [...properties].map(([name, options]) => {
    const distinct = options
      .map(([, option]) => option)
      .filter((option, index, all) => all.findIndex((other) => isDeepStrictEqual(option, other)) === index);
    return [name, distinct.length > 1 ? { anyOf: distinct } : distinct[0]];
  });
  return {
    ...toJsonSchema({ fields: {}, sections: schemas.flatMap(({ sections }) => sections) }),
    properties: Object.fromEntries(joined),
  };
}
