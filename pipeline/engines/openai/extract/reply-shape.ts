import { z } from "zod";
import { SetupError } from "../../../base/errors.ts";
import type { Field, Fields } from "../../../records/fields.ts";
import type { ScalarField } from "../../../values/scalar.ts";
import { isAmount } from "../../../values/scalar.ts";
import type { SchemaLimits } from "../client/settings.ts";

/** A field as the model is asked for it. Objects are flattened into dotted keys, so only lists nest. */
export type Entry = { key: string; keys: string[]; name: string } & ({ field: ScalarField } | { members: Entry[] });

/** The key of a row's only cell, in a list of plain values or of lists. */
const ITEM = "item";
const MAX_ENUM_VALUES = 250;

export function entriesOf(fields: Fields): Entry[] {
  const visit = (field: Field, keys: string[], outer: string[]): Entry[] => {
    if (field.type === "object")
      return Object.entries(field.fields).flatMap(([key, inner]) => visit(inner, [...keys, key], outer));
    const place = { key: keys.join(".") || ITEM, keys, name: [...outer, ...keys].join(".") };
    return [
      field.type === "list" ? { ...place, members: visit(field.item, [], [...outer, ...keys]) } : { ...place, field },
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

function printed(field: ScalarField): z.ZodType {
  if (field.type === "boolean") return z.boolean().nullable();
  return (listedValues(field).length ? z.enum(listedValues(field)) : z.string()).nullable();
}

function isNormalised({ type }: ScalarField): boolean {
  return isAmount(type) || type === "date";
}

function rowsShape(members: readonly Entry[]): z.ZodType {
  const cells = members.map((member) => [
    member.key,
    "members" in member ? rowsShape(member.members) : printed(member.field),
  ]);
  return z.array(z.object({ ...Object.fromEntries(cells), _reason: z.string(), _confidence: z.number() }));
}

export function replyShape(entries: readonly Entry[]): z.ZodType<Record<string, unknown>> {
  const shapeOf = (entry: Entry) =>
    "members" in entry
      ? rowsShape(entry.members)
      : z.object({
          reason: z.string(),
          value: printed(entry.field),
          ...(isNormalised(entry.field) ? { normalized: z.string().nullable() } : {}),
          confidence: z.number(),
        });
  return z.object(Object.fromEntries(entries.map((entry) => [entry.key, shapeOf(entry)])));
}

function sizeOf(entries: readonly Entry[], inRow = false): SchemaLimits {
  const size = { properties: inRow ? 2 : 0, levels: 1, enumValues: 0, characters: inRow ? 18 : 0 };
  for (const entry of entries) {
    const values = "field" in entry ? listedValues(entry.field) : [];
    const own = inRow ? { properties: 0, levels: 0, characters: 0 } : { properties: 4, levels: 1, characters: 31 };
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
