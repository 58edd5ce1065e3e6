import { z } from "zod";
import { SetupError } from "./errors.ts";
import { type Field, type Fields, type FieldTraits, own, SCALAR_TYPES, type ScalarType } from "./fields.ts";
import type { Schema } from "./schema.ts";

type Node = Record<string, unknown>;

const JSON_TYPES: Record<ScalarType, string> = {
  text: "string",
  id: "string",
  enum: "string",
  date: "string",
  number: "number",
  money: "number",
  boolean: "boolean",
};

export function toJsonSchema({ fields, sections }: Schema): Node {
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    type: "object",
    ...membersNode(fields),
    ...(sections.length ? { "x-sections": sections } : {}),
  };
}

function membersNode(fields: Fields): Node {
  return {
    properties: Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, fieldNode(field)])),
    required: Object.keys(fields).filter((name) => fields[name]?.required),
  };
}

function fieldNode(field: Field): Node {
  const traits = {
    description: field.description,
    examples: field.examples,
    "x-synonyms": field.synonyms,
    "x-reason": field.reason,
    "x-section": field.section,
  };
  if (field.type === "object") return { type: "object", ...traits, ...membersNode(field.fields) };
  if (field.type === "list") return { type: "array", ...traits, items: fieldNode(field.item) };
  // Records hold null for what a document lacks, and even a required value can be lacking.
  return {
    type: [JSON_TYPES[field.type], "null"],
    "x-type": field.type,
    format: field.type === "date" ? "date" : field.format,
    enum: field.values && [...field.values, null],
    ...traits,
  };
}

const subschema = z.union([z.boolean(), z.record(z.string(), z.unknown())]);
const nodeSchema = z.looseObject({
  $ref: z.string().optional(),
  type: z.union([z.string(), z.array(z.string())]).optional(),
  format: z.string().optional(),
  description: z.string().optional(),
  enum: z.array(z.unknown()).optional(),
  properties: z.record(z.string(), subschema).optional(),
  required: z.array(z.string()).optional().catch(undefined),
  items: z.union([subschema, z.array(subschema)]).optional(),
  anyOf: z.array(subschema).optional(),
  oneOf: z.array(subschema).optional(),
  allOf: z.array(subschema).optional(),
  "x-type": z.enum(SCALAR_TYPES).optional(),
  "x-critical": z.boolean().optional(),
  "x-sensitive": z.boolean().optional(),
  "x-synonyms": z.array(z.string()).optional(),
});
type ParsedNode = z.infer<typeof nodeSchema>;

/** How often a schema that refers to itself is unrolled. */
const RECURSION_DEPTH = 3;

/** The fields that a JSON Schema describes. `file` names it in errors. */
export function fromJsonSchema(root: unknown, file: string): Fields {
  const fail = (where: string, cause: string): never => {
    throw new SetupError(`${file}: ${where || "the root"} ${cause}`);
  };

  /** Follows references and folds alternatives into one node. Null where there is nothing but null, or no end. */
  const flatten = (
    raw: unknown,
    where: string,
    followed: string[],
  ): { node: ParsedNode; followed: string[] } | null => {
    const parsed = nodeSchema.safeParse(raw === true ? {} : raw);
    if (raw === false) return null;
    if (!parsed.success) return fail(where, `is not valid JSON Schema. ${z.prettifyError(parsed.error)}`);
    const { $ref, anyOf = [], oneOf = [], allOf = [], ...node } = parsed.data;
    if (node.type === "null") return null;
    if ($ref && followed.filter((ref) => ref === $ref).length >= RECURSION_DEPTH) return null;
    const path = $ref ? [...followed, $ref] : followed;
    const target =
      $ref && (resolve(root, $ref) ?? fail(where, `refers to ${$ref}, which is not in this file. Put it under $defs.`));
    const inner = [...(target ? [target] : []), ...allOf, ...anyOf, ...oneOf];
    const parts = inner.flatMap((part) => flatten(part, where, path) ?? []);
    if (inner.length && !parts.length && !node.type) return null;
    return {
      node: parts.map((part) => part.node).reduce(join, node),
      followed: parts.reduce(
        (longest, part) => (part.followed.length > longest.length ? part.followed : longest),
        path,
      ),
    };
  };

  const toField = (raw: unknown, where: string, before: string[]): Field | null => {
    const flat = flatten(raw, where, before);
    if (!flat) return null;
    const { node, followed } = flat;
    const types = [node.type ?? []].flat();
    const traits: FieldTraits = {
      description: node.description,
      synonyms: node["x-synonyms"],
      critical: node["x-critical"],
      sensitive: node["x-sensitive"],
    };
    if (types.includes("array") || node.items) {
      const item = toField([node.items ?? true].flat()[0], where, followed);
      return item && { type: "list", item, ...traits };
    }
    if (!node.properties) return { ...scalarOf(node, types), ...traits };
    const entries = Object.entries(node.properties).flatMap(([name, inner]) => {
      const field = toField(inner, where ? `${where}.${name}` : name, followed);
      return field ? [[name, node.required?.includes(name) ? { ...field, required: true } : field] as const] : [];
    });
    return { type: "object", fields: Object.fromEntries(entries), ...traits };
  };

  const field = toField(root, "", []);
  return field?.type === "object" ? field.fields : fail("", 'must be an object with "properties".');
}

function scalarOf(node: ParsedNode, types: string[]): { type: ScalarType; values?: string[] } {
  const listed = [...(node.enum ?? []), ...("const" in node ? [node.const] : [])].filter((value) => value !== null);
  if (listed.length && listed.every((value) => typeof value === "string")) return { type: "enum", values: listed };
  if (node["x-type"]) return { type: node["x-type"] };
  if (types.includes("number") || types.includes("integer")) return { type: "number" };
  if (node.format === "date" || node.format === "date-time") return { type: "date" };
  return { type: types.includes("boolean") && !types.includes("string") ? "boolean" : "text" };
}

/** One node that admits what either does; the outer one's description wins. */
function join(outer: ParsedNode, inner: ParsedNode): ParsedNode {
  const listed = (node: ParsedNode) => [...(node.enum ?? []), ...("const" in node ? [node.const] : [])];
  const isOpenString = (node: ParsedNode) => [node.type].flat().includes("string") && !listed(node).length;
  const { const: _, ...joined } = { ...inner, ...outer };
  return {
    ...joined,
    type: [outer.type ?? [], inner.type ?? []].flat(),
    enum: isOpenString(inner) ? undefined : [...listed(outer), ...listed(inner)],
    properties: (outer.properties || inner.properties) && { ...outer.properties, ...inner.properties },
    required: [...(outer.required ?? []), ...(inner.required ?? [])],
  };
}

function resolve(root: unknown, reference: string): unknown {
  if (!reference.startsWith("#")) return undefined;
  return decodeURIComponent(reference)
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"))
    .reduce((node, step) => (node && typeof node === "object" ? own(node as Node, step) : undefined), root);
}
