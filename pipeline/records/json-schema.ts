import { unescape as percentDecoded } from "node:querystring";
import { z } from "zod";
import { SetupError } from "../base/errors.ts";
import { own } from "../base/own.ts";
import type { FieldTraits, ScalarType } from "../values/scalar.ts";
import { MATCHES, SCALAR_TYPES } from "../values/scalar.ts";
import type { Field, Fields } from "./fields.ts";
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
    "x-critical": field.critical,
    "x-sensitive": field.sensitive,
    "x-derived": field.derived,
    "x-match": field.match,
    "x-similarity": field.similarity,
    "x-tolerance": field.tolerance,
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
type Subschema = z.infer<typeof subschema>;
const nodeSchema = z.looseObject({
  $ref: z.string().optional(),
  type: z.union([z.string(), z.array(z.string())]).optional(),
  format: z.string().optional(),
  description: z.string().optional().catch(undefined),
  nullable: z.boolean().optional(),
  enum: z.array(z.unknown()).optional(),
  properties: z.record(z.string(), subschema).optional(),
  required: z.array(z.string()).optional().catch(undefined),
  items: z.union([subschema, z.array(subschema)]).optional(),
  prefixItems: z.array(subschema).optional(),
  anyOf: z.array(subschema).optional(),
  oneOf: z.array(subschema).optional(),
  allOf: z.array(subschema).optional(),
  "x-type": z.enum(SCALAR_TYPES).optional(),
  "x-critical": z.boolean().optional(),
  "x-sensitive": z.boolean().optional(),
  "x-derived": z.boolean().optional(),
  "x-match": z.enum(MATCHES).optional(),
  "x-similarity": z.number().gt(0).max(1).optional(),
  "x-tolerance": z.number().nonnegative().optional(),
  "x-synonyms": z.array(z.string()).optional(),
});
type ParsedNode = z.infer<typeof nodeSchema>;

/** A node with its references and alternatives folded in, and the references that were followed to it. */
interface Flat {
  node: ParsedNode;
  followed: string[];
}

/** How often a schema that refers to itself is unrolled. */
const RECURSION_DEPTH = 3;
/** Definitions that refer to each other can unroll into millions of fields. */
const MAX_NODES = 50_000;

const typesOf = (node: ParsedNode) => [node.type ?? []].flat();
const listedIn = (node: ParsedNode) => [...(node.enum ?? []), ...("const" in node ? [node.const] : [])];
const admitsNull = (node: ParsedNode) =>
  node.nullable || typesOf(node).includes("null") || listedIn(node).includes(null);
const isOnlyNull = (node: ParsedNode) => typesOf(node).length > 0 && typesOf(node).every((type) => type === "null");

/** The fields that a JSON Schema describes. `file` names it in errors. */
export function fromJsonSchema(root: unknown, file: string): Fields {
  const fail = (where: string, cause: string): never => {
    throw new SetupError(`${file}: ${where || "the root"} ${cause}`);
  };
  let visited = 0;

  /** Null where nothing is admitted, or where a reference has been followed often enough. */
  const flatten = (raw: unknown, where: string, before: string[]): Flat | null => {
    if (raw === false) return null;
    if (++visited > MAX_NODES) fail("the schema", "unrolls into too many fields. Keep the ones that you label.");
    const parsed = nodeSchema.safeParse(raw === true ? {} : raw);
    if (!parsed.success) return fail(where, `is not valid JSON Schema. ${z.prettifyError(parsed.error)}`);
    const { $ref, anyOf = [], oneOf = [], allOf = [], ...node } = parsed.data;
    if (before.filter((ref) => ref === $ref).length >= RECURSION_DEPTH) return null;
    const followed = $ref ? [...before, $ref] : before;
    const target =
      $ref && (resolve(root, $ref) ?? fail(where, `refers to ${$ref}, which is not in this file. Put it under $defs.`));

    const flattenAll = (parts: unknown[]) => parts.flatMap((part) => flatten(part, where, followed) ?? []);
    const [musts, choices] = [target ? [target, ...allOf] : allOf, [...anyOf, ...oneOf]];
    const [required, options] = [flattenAll(musts), flattenAll(choices)];
    if (required.length < musts.length || (choices.length && !options.length)) return null;
    const chosen = options.length ? [options.map((option) => option.node).reduce(either)] : [];
    return {
      node: [...required.map((part) => part.node), ...chosen].reduce(both, node),
      followed: [...required, ...options].reduce(
        (longest, part) => (part.followed.length > longest.length ? part.followed : longest),
        followed,
      ),
    };
  };

  const toField = (raw: unknown, where: string, before: string[], isRequired = false): Field | null => {
    const flat = flatten(raw, where, before);
    if (!flat || isOnlyNull(flat.node)) return null;
    const { node, followed } = flat;
    const traits: FieldTraits = {
      description: node.description,
      // Strict schemas require every key, and say with null that a value may be absent. Pawl's own have x-type.
      required: (isRequired && (!admitsNull(node) || "x-type" in node)) || undefined,
      synonyms: node["x-synonyms"],
      critical: node["x-critical"],
      sensitive: node["x-sensitive"],
      derived: node["x-derived"],
      match: node["x-match"],
      similarity: node["x-similarity"],
      tolerance: node["x-tolerance"],
    };
    if (typesOf(node).includes("array") || itemsOf(node)) {
      const item = toField(itemsOf(node) ?? true, where, followed);
      return item && { type: "list", item, ...traits };
    }
    if (!node.properties) return { ...scalarOf(node), ...traits };
    const entries = Object.entries(node.properties).flatMap(([name, inner]) => {
      const field = toField(inner, where ? `${where}.${name}` : name, followed, node.required?.includes(name));
      return field ? [[name, field] as const] : [];
    });
    return { type: "object", fields: Object.fromEntries(entries), ...traits };
  };

  const field = toField(root, "", []);
  return field?.type === "object" ? field.fields : fail("", 'must be an object with "properties".');
}

/** One schema for every item of an array. A tuple's items are taken as alternatives. */
function itemsOf({ items, prefixItems = [] }: ParsedNode): Subschema | undefined {
  const all = [...prefixItems, ...[items || []].flat()];
  return all.length > 1 ? { anyOf: all } : all[0];
}

function scalarOf(node: ParsedNode): { type: ScalarType; values?: string[] } {
  const listed = listedIn(node).filter((value) => value !== null);
  if (listed.length && listed.every((value) => typeof value === "string")) {
    return { type: "enum", values: [...new Set(listed)] };
  }
  if (node["x-type"] && node["x-type"] !== "enum") return { type: node["x-type"] };
  const types = [...typesOf(node), ...listed.map((value) => typeof value)];
  if (listed.some((value) => typeof value === "string")) return { type: "text" };
  if (types.includes("number") || types.includes("integer")) return { type: "number" };
  if (node.format === "date" || node.format === "date-time") return { type: "date" };
  return { type: types.includes("boolean") && !types.includes("string") ? "boolean" : "text" };
}

/** The keywords of two nodes, the first one's winning. What both say of a property or an item is kept under `keyword`. */
function merged(a: ParsedNode, b: ParsedNode, keyword: "anyOf" | "allOf"): ParsedNode {
  const combine = (left?: Subschema, right?: Subschema) =>
    left !== undefined && right !== undefined ? { [keyword]: [left, right] } : (left ?? right);
  const names = Object.keys({ ...a.properties, ...b.properties });
  const properties = names.map((name) => [name, combine(own(a.properties, name), own(b.properties, name))]);
  const { const: _, prefixItems: __, ...keywords } = { ...b, ...a };
  return {
    ...keywords,
    properties: names.length ? Object.fromEntries(properties) : undefined,
    items: combine(itemsOf(a), itemsOf(b)),
  };
}

/** A node that admits what either does. */
function either(a: ParsedNode, b: ParsedNode): ParsedNode {
  if (isOnlyNull(a) || isOnlyNull(b)) return { ...(isOnlyNull(a) ? b : a), nullable: true };
  return {
    ...merged(a, b, "anyOf"),
    type: [...typesOf(a), ...typesOf(b)],
    nullable: admitsNull(a) || admitsNull(b),
    enum: listedIn(a).length && listedIn(b).length ? [...listedIn(a), ...listedIn(b)] : undefined,
    required: a.required?.filter((name) => b.required?.includes(name)),
  };
}

/** A node that asks for what both do. */
function both(a: ParsedNode, b: ParsedNode): ParsedNode {
  const [left, right] = [listedIn(a), listedIn(b)];
  return {
    ...merged(a, b, "allOf"),
    type: typesOf(a).length ? a.type : b.type,
    enum: left.length && right.length ? left.filter((value) => right.includes(value)) : [...left, ...right],
    required: [...(a.required ?? []), ...(b.required ?? [])],
  };
}

/** What a JSON pointer within the file leads to, or undefined. */
function resolve(root: unknown, reference: string): unknown {
  if (reference !== "#" && !reference.startsWith("#/")) return undefined;
  return reference
    .split("/")
    .slice(1)
    .map((step) => percentDecoded(step).replaceAll("~1", "/").replaceAll("~0", "~"))
    .reduce((node, step) => (node && typeof node === "object" ? own(node as Node, step) : undefined), root);
}
