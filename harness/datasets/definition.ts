import { join } from "node:path";
import { z } from "zod";
import { SetupError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { type Field, type Fields, isScalar, leavesOf, nameKey } from "../../pipeline/records/fields.ts";
import { fromJsonSchema } from "../../pipeline/records/json-schema.ts";
import { type Rule, ruleFault, ruleSchema } from "../../pipeline/rules/rule.ts";
import { DEFAULT_LOCALE } from "../../pipeline/values/parse.ts";
import type { FieldTraits } from "../../pipeline/values/scalar.ts";
import { isAmount, MATCHES, SCALAR_TYPES } from "../../pipeline/values/scalar.ts";
import { BUCKET_URL } from "../buckets/address.ts";
import { readText, shown } from "../files/files.ts";
import { readJson } from "../files/json-files.ts";
import { parseYaml } from "../files/yaml-file.ts";
import { localeSchema } from "../workspace/settings.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { statePath } from "../workspace/workspace.ts";

export const DEFINITION_FILE = "dataset.yaml";

const traitsSchema = z.strictObject({
  type: z.enum([...SCALAR_TYPES, "object", "list"]),
  description: z.string().optional(),
  required: z.boolean().optional(),
  critical: z.boolean().optional(),
  sensitive: z.boolean().optional(),
  derived: z.boolean().optional(),
  match: z.enum(MATCHES).optional(),
  similarity: z.number().gt(0).max(1).optional(),
  tolerance: z.number().nonnegative().optional(),
  values: z.array(z.string()).min(1).optional(),
});

type Declared = z.infer<typeof traitsSchema> & { fields?: Record<string, Declared>; of?: Declared };

/** `total: money` is short for `total: { type: money }`. */
const declaredSchema: z.ZodType<Declared> = z.lazy(() =>
  z.preprocess(
    (value) => (typeof value === "string" ? { type: value.normalize("NFKC").trim().toLowerCase() } : (value ?? {})),
    traitsSchema.extend({ fields: z.record(z.string(), declaredSchema).optional(), of: declaredSchema.optional() }),
  ),
);

const allowSchema = z.strictObject({
  engines: z.array(z.string()).optional(),
  servers: z.array(z.string()).optional(),
});

const bucketUrlSchema = z
  .string()
  .regex(BUCKET_URL, "it should be like s3://BUCKET/PREFIX. Without it, the files are in the dataset's folder");

const definitionSchema = z.strictObject({
  format: z.literal(1).default(1),
  description: z.string().default(""),
  locale: localeSchema.optional(),
  match: z.enum(MATCHES).optional(),
  fields: z.record(z.string(), declaredSchema).optional(),
  schema: z.string().optional(),
  documents: bucketUrlSchema.optional(),
  labels: bucketUrlSchema.optional(),
  rules: z.array(ruleSchema).default([]),
  allow: allowSchema.optional(),
});

/** A place in a bucket, and the folder in `.pawl/` that has copies of what is there. */
export interface Mirror {
  url: string;
  folder: string;
}

export function mirrorOf(
  workspace: Workspace,
  part: "documents" | "labels",
  url: string | undefined,
): Mirror | undefined {
  return url ? { url, folder: statePath(workspace, "buckets", `${part}-${hashOf(url)}`) } : undefined;
}

/** One kind of document, as its `dataset.yaml` describes it. */
export interface Definition {
  name: string;
  folder: string;
  /** Set for what is in a bucket, and not in the folder. */
  mirrors: { documents?: Mirror; labels?: Mirror };
  description: string;
  locale: string;
  /** Without one, a label such as 04/05/2017 is reported and not guessed at. */
  hasLocale: boolean;
  fields: Fields;
  rules: Rule[];
  /** The engines and servers that may see its documents. A list that is left out allows all. */
  allow: z.infer<typeof allowSchema>;
}

export function readDefinition(workspace: Workspace, name: string, folder: string): Definition {
  const path = join(folder, DEFINITION_FILE);
  const { data, where } = parseYaml(readText(path), definitionSchema, shown(path));
  const fail = (at: PropertyKey[], message: string): never => {
    throw new SetupError(`${where(at)}: ${message}`);
  };
  if (data.schema && data.fields) fail(["schema"], 'give either "fields" or "schema", not both.');

  const toFields = (declared: Record<string, Declared>, at: string[]): Fields => {
    const names = Object.keys(declared);
    const twin = names.find(
      (one, index) => nameKey(one) && names.findIndex((other) => nameKey(other) === nameKey(one)) < index,
    );
    if (twin)
      fail([...at, twin], `"${twin}" differs from another field only in case or punctuation. Rename one of them.`);
    return Object.fromEntries(Object.entries(declared).map(([key, field]) => [key, toField(field, [...at, key])]));
  };
  const toField = ({ fields, of, type, ...traits }: Declared, at: string[]): Field => {
    const need = (condition: unknown, message: string) =>
      condition || fail(at, `${at.filter((step) => step !== "fields").join(".")}: ${message}`);
    need((type === "enum") === Boolean(traits.values), '"values" and the type enum go together.');
    need(
      traits.tolerance === undefined || isAmount(type) || type === "date",
      'a tolerance is for amounts and dates. For text, use "match: fuzzy".',
    );
    if (type === "list") {
      need(Boolean(fields) !== Boolean(of), 'a list needs either "fields" for rows or "of" for plain values.');
      return {
        ...traits,
        type,
        item: of ? toField(of, [...at, "of"]) : { type: "object", fields: toFields(fields ?? {}, [...at, "fields"]) },
      };
    }
    need(
      (type === "object") === Boolean(fields) && !of,
      '"fields" belongs to an object or a list, and "of" to a list.',
    );
    return type === "object"
      ? { ...traits, type, fields: toFields(fields ?? {}, [...at, "fields"]) }
      : { ...traits, type };
  };

  const schemaPath = data.schema && join(folder, data.schema.replaceAll("\\", "/"));
  const declared = schemaPath
    ? fromJsonSchema(readJson(schemaPath, z.unknown()), shown(schemaPath))
    : toFields(data.fields ?? {}, ["fields"]);
  const fields = withMatch(declared, { match: data.match });
  const leaves = leavesOf(fields);
  for (const [index, { name, keys, field }] of leaves.entries()) {
    const at = schemaPath ? ["schema"] : keys.flatMap((key) => ["fields", key]);
    if (leaves.findIndex((other) => other.name === name) < index) fail(at, `two fields are named ${name}. Rename one.`);
    if (field.similarity !== undefined && field.match !== "fuzzy")
      fail(at, `${name}: a similarity needs "match: fuzzy".`);
  }
  const locale = data.locale ?? DEFAULT_LOCALE;
  data.rules.forEach((rule, index) => {
    const fault = ruleFault(rule, fields, locale);
    if (fault) fail(["rules", index], `this rule cannot be used: ${fault}.`);
  });
  return {
    name,
    folder,
    mirrors: {
      documents: mirrorOf(workspace, "documents", data.documents),
      labels: mirrorOf(workspace, "labels", data.labels),
    },
    description: data.description,
    locale,
    hasLocale: Boolean(data.locale),
    fields,
    rules: data.rules,
    allow: data.allow ?? {},
  };
}

type Matching = Pick<FieldTraits, "match" | "similarity">;

/** Passes `match` down from the dataset and from containers. Ids are fuzzy only where that is asked for by name. */
function withMatch(fields: Fields, outer: Matching): Fields {
  const visit = (field: Field, inherited: Matching): Field => {
    const match = field.match ?? (field.type === "id" && inherited.match === "fuzzy" ? "loose" : inherited.match);
    const similarity = field.similarity ?? (match === "fuzzy" ? inherited.similarity : undefined);
    if (isScalar(field)) return { ...field, ...(match && { match }), ...(similarity && { similarity }) };
    return field.type === "list"
      ? { ...field, item: visit(field.item, { match, similarity }) }
      : { ...field, fields: withMatch(field.fields, { match, similarity }) };
  };
  return Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, visit(field, outer)]));
}
