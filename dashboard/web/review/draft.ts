import { leavesOf } from "../../../pipeline/records/fields.ts";
import { parseRecord } from "../../../pipeline/records/parse-record.ts";
import {
  isValues,
  leafName,
  type Path,
  type Problem,
  pathText,
  type Source,
  type Value,
  type Values,
  valueAt,
} from "../../../pipeline/records/record.ts";
import { recordProblems, type Target } from "../../../pipeline/rules/validate.ts";
import { parseValue } from "../../../pipeline/values/parse.ts";
import type { Scalar } from "../../../pipeline/values/scalar.ts";
import type { Aids, Place } from "../../views/aids.ts";
import type { RecordView } from "../../views/review.ts";
import type { Picked } from "./picking.ts";
import { isPrinted } from "./picking.ts";

/** What the engine said of one value. It moves with its row. */
export interface Note {
  path: Path;
  source: Source | null;
  /** Why it was not taken on trust, without the field's name. An edit settles that. */
  doubts: string[];
  isTyped?: boolean;
}

/** A record in the editor. An edited value is the text as it was typed, and the others are as they came. */
export interface Draft {
  values: Values;
  notes: Note[];
}

const brokenIn = (target: Target, values: Values) =>
  new Set(recordProblems(target, values).map(({ message }) => message));

/** The item's problems that the values alone would not give, such as a low confidence. */
function doubtsIn({ target, values, problems }: RecordView): Problem[] {
  const checkable = target ? brokenIn(target, values) : new Set();
  return problems.filter(({ message }) => !checkable.has(message));
}

export function draftOf(item: RecordView): Draft {
  const doubts = doubtsIn(item);
  const notes = item.answers.map(({ path, source }): Note => {
    const name = pathText(path);
    const own = doubts.filter(({ fields }) => fields?.includes(name));
    return { path, source, doubts: own.map(({ message }) => message.replace(`${name} `, "")) };
  });
  return { values: item.values, notes };
}

/** The problems that are about no one value. */
export function remarksOn(item: RecordView): string[] {
  const extracted = new Set(item.answers.map(({ path }) => pathText(path)));
  return doubtsIn(item).flatMap(({ fields, message }) => (fields?.some((name) => extracted.has(name)) ? [] : message));
}

function withValue(current: Value, [step, ...rest]: Path, value: Value): Value {
  if (step === undefined) return value;
  const inner = withValue(valueAt(current, [step]), rest, value);
  if (typeof step === "string") return { ...(isValues(current) ? current : {}), [step]: inner };
  return (Array.isArray(current) ? current : []).toSpliced(step, 1, inner);
}

function put(values: Values, path: Path, value: Value): Values {
  const changed = withValue(values, path, value);
  return isValues(changed) ? changed : values;
}

/** With a value that was typed, or that was taken from a place on the page. */
export function edited({ values, notes }: Draft, path: Path, value: Scalar | null, place?: Place): Draft {
  const name = pathText(path);
  const source = place ? { page: place.page, box: place.box, quote: "" } : null;
  const others = notes.filter((note) => pathText(note.path) !== name);
  return { values: put(values, path, value), notes: [...others, { path, source, doubts: [], isTyped: !place }] };
}

/** Fills one column of a list from a table. The other columns stay only if the list has as many rows. */
export function withColumn(
  { values, notes }: Draft,
  list: Path,
  column: Path,
  cells: readonly (Picked | null)[],
): Draft {
  const before = rowsAt(values, list);
  const isSame = before.length === cells.length;
  const rows = cells.map((cell, row) => withValue(isSame ? (before[row] ?? null) : null, column, cell?.value ?? null));
  const isReplaced = ({ path }: Note) =>
    list.every((step, depth) => path[depth] === step) &&
    (!isSame || pathText(path.slice(list.length + 1)) === pathText(column));
  const added = cells.flatMap((cell, row) =>
    cell ? { path: [...list, row, ...column], source: { page: cell.page, box: cell.box, quote: "" }, doubts: [] } : [],
  );
  return { values: put(values, list, rows), notes: [...notes.filter((note) => !isReplaced(note)), ...added] };
}

export function rowsAt(values: Values, list: Path): Value[] {
  const rows = valueAt(values, list);
  return Array.isArray(rows) ? rows : [];
}

/** Adds an empty row at `index`, or removes the one there. */
export function spliced({ values, notes }: Draft, list: Path, index: number, action: "add" | "remove"): Draft {
  const rows = rowsAt(values, list);
  const moved = notes.flatMap((note) => {
    const row = note.path[list.length];
    if (typeof row !== "number" || row < index || list.some((step, depth) => note.path[depth] !== step)) return note;
    if (action === "remove" && row === index) return [];
    return { ...note, path: note.path.with(list.length, row + (action === "add" ? 1 : -1)) };
  });
  return {
    values: put(values, list, action === "add" ? rows.toSpliced(index, 0, null) : rows.toSpliced(index, 1)),
    notes: moved,
  };
}

/** The draft as the server will read it, and what is wrong with it as it stands. */
export function checked(target: Target, draft: Draft, aids: Aids | null): { values: Values; problems: Problem[] } {
  const { values, unreadable } = parseRecord(target.fields, draft.values, (field, raw) =>
    parseValue(field, raw, target.locale),
  );
  const about = (kind: string, path: Path, cause: string): Problem => ({
    kind,
    message: `${pathText(path)} ${cause}`,
    fields: [pathText(path)],
  });
  // Rules calculate, so they are given only what could be read.
  const readable = unreadable.reduce((rest, { path }) => put(rest, path, null), values);
  const skipped = new Set(unreadable.map(({ path }) => pathText(path)));
  const fields = new Map(leavesOf(target.fields).map(({ name, field }) => [name, field]));
  const unprinted = draft.notes.filter(({ path, isTyped }) => {
    const [field, value] = [fields.get(leafName(path)), valueAt(readable, path)];
    return isTyped && aids && field && typeof value !== "object" && !isPrinted(aids, field, value);
  });
  return {
    values,
    problems: [
      ...unprinted.map(({ path }) => about("doubt", path, "is not in the document")),
      ...unreadable.map(({ path, field }) => about("unreadable-value", path, `cannot be read as ${field.type}`)),
      ...recordProblems(target, readable).filter(({ fields }) => !fields?.some((name) => skipped.has(name))),
      ...draft.notes.flatMap(({ path, doubts }) => doubts.map((doubt) => about("doubt", path, doubt))),
    ],
  };
}
