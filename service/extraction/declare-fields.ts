import { join } from "node:path";
import { parseDocument, stringify } from "yaml";
import type { Definition } from "../../harness/datasets/definition.ts";
import { DEFINITION_FILE } from "../../harness/datasets/definition.ts";
import { readText, shown, writeAtomic } from "../../harness/files/files.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { suggestion } from "../../pipeline/base/nearest.ts";
import type { Prompt } from "../../pipeline/prompts/prompt.ts";
import { spellingOf } from "../../pipeline/records/declared-names.ts";
import type { Field, Fields } from "../../pipeline/records/fields.ts";
import { isScalar } from "../../pipeline/records/fields.ts";
import { SCALAR_TYPES } from "../../pipeline/values/scalar.ts";

/** How many values, and lists, are suggested. More can be added later, and each costs work on every document. */
const SUGGESTED = { values: 10, lists: 1 };
const EXAMPLE = "Write them as in: --fields number:id,vendor,total:money,items.amount:money";

/** A field as `dataset.yaml` has it. */
type Declared = string | { type: string; description?: string; fields?: Record<string, Declared>; of?: Declared };

/** `number:id,vendor,items.amount:money`. The type is text unless given, and a dot makes a list of rows. */
export function namedFields(list: string): Record<string, Declared> {
  const entries = list.split(",").flatMap((entry) => {
    const [name = "", type = "text", ...rest] = entry.split(":").map((part) => part.trim());
    if (!entry.trim()) return [];
    if (rest.length || !/^[^.]+(?:\.[^.]+)?$/.test(name))
      throw new SetupError(`--fields: "${entry.trim()}" is no field. ${EXAMPLE}`);
    const types = SCALAR_TYPES.filter((one) => one !== "enum");
    if (!types.some((one) => one === type.toLowerCase()))
      throw new SetupError(`--fields: "${type}" is not a type. ${suggestion(type, types)}`);
    return { keys: name.split("."), type: type.toLowerCase() };
  });
  if (!entries.length) throw new SetupError(`--fields names no field. ${EXAMPLE}`);
  const byName = [...groupBy(entries, ({ keys }) => spellingOf(keys[0] ?? "")).values()];
  return Object.fromEntries(
    byName.map((same): [string, Declared] => {
      const [
        {
          keys: [name = "", column],
          type,
        },
      ] = same as [(typeof same)[number]];
      const columns = new Set(same.map(({ keys }) => keys[1] && spellingOf(keys[1])));
      if (same.length > 1 && (columns.has(undefined) || columns.size < same.length))
        throw new SetupError(`--fields: ${name} is there twice. Name each field once.`);
      return [
        name,
        column ? { type: "list", fields: Object.fromEntries(same.map((one) => [one.keys[1], one.type])) } : type,
      ];
    }),
  );
}

function declaredAs(field: Field): Declared {
  const { type, description } = field;
  // A sample seldom shows every value of an enum, and a closed list would refuse the others.
  if (isScalar(field)) return { type: type === "enum" ? "text" : type, description };
  const inner = field.type === "list" ? field.item : field;
  if (inner.type !== "object") return { type, description, of: declaredAs(inner) };
  return {
    type,
    description,
    fields: Object.fromEntries(Object.entries(inner.fields).map(([name, one]) => [name, declaredAs(one)])),
  };
}

/** The first few fields of an inferred schema. Those that the prompt's guides name come first. */
export function suggestedFields(fields: Fields, prompt: Prompt): Record<string, Declared> {
  const room = { ...SUGGESTED };
  const isGuided = (name: string) => Number(Object.hasOwn(prompt.fields, name));
  const entries = Object.entries(fields)
    .sort(([a], [b]) => isGuided(b) - isGuided(a))
    .filter(([, { type }]) => --room[type === "list" ? "lists" : "values"] >= 0);
  return Object.fromEntries(entries.map(([name, field]) => [name, declaredAs(field)]));
}

export function writeDefinition(
  folder: string,
  settings: { locale: string; documents?: string; fields: Record<string, Declared> },
): void {
  const comment = '# Rename, retype, add or delete fields here, and run "pawl dataset new" again for new drafts.\n';
  writeAtomic(
    join(folder, DEFINITION_FILE),
    comment + stringify({ format: 1, description: "", ...settings }, { lineWidth: 0 }),
  );
}

/** Adds the fields that a dataset lacks. All else in its file stays, comments included. */
export function addFields({ folder, fields }: Definition, wanted: Record<string, Declared>): void {
  const path = join(folder, DEFINITION_FILE);
  const document = parseDocument(readText(path));
  const added = Object.entries(wanted).filter(
    ([name]) => !Object.keys(fields).some((other) => spellingOf(other) === spellingOf(name)),
  );
  if (!added.length) return;
  if (document.has("schema") || document.errors.length)
    throw new SetupError(
      `${shown(path)}: --fields cannot add to it. Add ${added[0]?.[0]} by hand, and run this again without --fields.`,
    );
  for (const [name, field] of added) document.setIn(["fields", name], document.createNode(field));
  writeAtomic(path, document.toString({ lineWidth: 0 }));
}
