import { z } from "zod";
import { SetupError } from "../../../base/errors.ts";
import type { Field, Fields } from "../../../records/fields.ts";
import { leavesOf } from "../../../records/fields.ts";
import { plainDecimal } from "../../../values/amount.ts";
import type { ScalarField } from "../../../values/scalar.ts";
import { isAmount } from "../../../values/scalar.ts";
import type { SchemaLimits } from "../client/settings.ts";

/** A field as the model is asked for it. Objects are flattened into dotted keys, so only lists nest. */
export type Entry = { key: string; keys: string[]; name: string } & ({ field: ScalarField } | { members: Entry[] });

/** The key of a row's only cell, in a list of plain values or of lists. */
const ITEM = "item";
const MAX_ENUM_VALUES = 250;

export function entriesOf(fields: Fields): Entry[] {
  const leaves = new Map(leavesOf(fields).map(({ name, field }) => [name, field]));
  const visit = (field: Field, keys: string[], outer: string[]): Entry[] => {
    if (field.type === "object")
      return Object.entries(field.fields).flatMap(([key, inner]) => visit(inner, [...keys, key], outer));
    const place = { key: keys.join(".") || ITEM, keys, name: [...outer, ...keys].join(".") };
    return [
      field.type === "list"
        ? { ...place, members: visit(field.item, [], [...outer, ...keys]) }
        : { ...place, field: leaves.get(place.name) ?? field },
    ];
  };
  return visit({ type: "object", fields }, [], []);
}

export function leafNames(entries: readonly Entry[]): string[] {
  return entries.flatMap((entry) => ("members" in entry ? leafNames(entry.members) : [entry.name]));
}

function listedValues({ values }: ScalarField): string[] {
  // A longer list goes into the prompt, and code checks the reply against it.
  return values && values.length <= MAX_ENUM_VALUES && values.join("").length < 7500 ? values : [];
}

const isObject = (raw: unknown): raw is Record<string, unknown> =>
  typeof raw === "object" && raw !== null && !Array.isArray(raw);

/** Where a server does not enforce the schema or allows no null, a value comes in these forms too. */
function asPrinted(field: ScalarField, raw: unknown): unknown {
  if (raw === "" || raw === "null") return null;
  if (field.type === "boolean") return raw === "true" || raw === "false" ? raw === "true" : raw;
  return typeof raw === "number" ? plainDecimal(raw) : raw;
}

function printed(field: ScalarField): z.ZodType {
  const values = listedValues(field);
  const type = field.type === "boolean" ? z.boolean() : values.length ? z.enum(values) : z.string();
  return z.preprocess((raw) => asPrinted(field, isObject(raw) ? raw.value : raw), type.nullable());
}

export function isNormalized({ type }: ScalarField): boolean {
  return isAmount(type) || type === "date";
}

/** The value comes first: a small model that is asked for a reason first writes the value there. */
function valueShape(field: ScalarField, withReason: boolean): z.ZodType {
  if (!withReason && !isNormalized(field)) return printed(field);
  const shape = z.object({
    value: printed(field),
    ...(isNormalized(field) && { normalized: z.string() }),
    ...(withReason && { reason: z.string(), confidence: z.number() }),
  });
  return z.preprocess((raw) => {
    const given = isObject(raw) ? raw : { value: raw };
    const normalized = given.normalized ?? (typeof given.value === "number" ? given.value : "");
    return { reason: "", confidence: 1, ...given, normalized: asPrinted(field, normalized) ?? "" };
  }, shape);
}

function rowsShape(members: readonly Entry[], reasons: boolean): z.ZodType {
  const cells = members.map((member) => [
    member.key,
    "members" in member ? rowsShape(member.members, reasons) : valueShape(member.field, false),
  ]);
  return z.array(
    z.object({ ...Object.fromEntries(cells), ...(reasons && { _reason: z.string(), _confidence: z.number() }) }),
  );
}

/** With `reasons`, each field and each row comes with a reason and a confidence. */
export function replyShape(entries: readonly Entry[], reasons: boolean): z.ZodType<Record<string, unknown>> {
  const shapeOf = (entry: Entry) =>
    "members" in entry ? rowsShape(entry.members, reasons) : valueShape(entry.field, reasons);
  return z.object(Object.fromEntries(entries.map((entry) => [entry.key, shapeOf(entry)])));
}

/** What the object around one value adds to a schema's size. */
const WHOLE_FIELD = { properties: 4, levels: 1, characters: 31 };
const NORMALIZED_CELL = { properties: 2, levels: 1, characters: 15 };
const PLAIN_CELL = { properties: 0, levels: 0, characters: 0 };

function sizeOf(entries: readonly Entry[], inRow = false): SchemaLimits {
  const size = { properties: inRow ? 2 : 0, levels: 1, enumValues: 0, characters: inRow ? 18 : 0 };
  for (const entry of entries) {
    const values = "field" in entry ? listedValues(entry.field) : [];
    const cell = "field" in entry && isNormalized(entry.field) ? NORMALIZED_CELL : PLAIN_CELL;
    const own = inRow ? cell : WHOLE_FIELD;
    const inner = "members" in entry ? sizeOf(entry.members, true) : { ...own, enumValues: values.length };
    size.properties += 1 + inner.properties;
    size.enumValues += inner.enumValues;
    size.characters += entry.key.length + inner.characters + values.join("").length;
    size.levels = Math.max(size.levels, 1 + inner.levels);
  }
  return size;
}

/** Divides the fields among as few calls as the service's limits on a schema allow. A very wide list is divided by columns. */
export function splitEntries(entries: readonly Entry[], limits: SchemaLimits): Entry[][] {
  const fits = (part: readonly Entry[]) => {
    const size = sizeOf(part);
    return (["properties", "levels", "enumValues", "characters"] as const).every(
      (measure) => size[measure] <= limits[measure],
    );
  };
  const pieces = (entry: Entry): Entry[] => {
    if (fits([entry])) return [entry];
    if (!("members" in entry) || entry.members.length < 2) {
      throw new SetupError(
        `The field "${entry.name}" is too large or too deeply nested for this server's structured output. Set openai.output to "json", or simplify it.`,
      );
    }
    const half = entry.members.length >> 1;
    return [entry.members.slice(0, half), entry.members.slice(half)].flatMap((members) =>
      pieces({ ...entry, members }),
    );
  };
  const parts: Entry[][] = [];
  for (const piece of entries.flatMap(pieces)) {
    const last = parts.at(-1);
    if (last?.every((entry) => entry.key !== piece.key) && fits([...last, piece])) last.push(piece);
    else parts.push([piece]);
  }
  return parts;
}
