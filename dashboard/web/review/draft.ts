import { parseRecord } from "../../../pipeline/records/parse-record.ts";
import {
  isValues,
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
import type { ReviewView } from "../../views/review.ts";

/** What the engine said of one value. It moves with its row. */
export interface Note {
  path: Path;
  source: Source | null;
  /** Why it was not taken on trust, without the field's name. An edit settles that. */
  doubts: string[];
}

/** A record in the editor. An edited value is the text as it was typed, and the others are as they came. */
export interface Draft {
  values: Values;
  notes: Note[];
}

const brokenIn = (target: Target, values: Values) =>
  new Set(recordProblems(target, values).map(({ message }) => message));

/** The item's problems that the values alone would not give, such as a low confidence. */
function doubtsIn({ target, values, problems }: ReviewView): Problem[] {
  const checkable = target ? brokenIn(target, values) : new Set();
  return problems.filter(({ message }) => !checkable.has(message));
}

export function draftOf(item: ReviewView): Draft {
  const doubts = doubtsIn(item);
  const notes = item.answers.map(({ path, source }): Note => {
    const name = pathText(path);
    const own = doubts.filter(({ fields }) => fields?.includes(name));
    return { path, source, doubts: own.map(({ message }) => message.replace(`${name} `, "")) };
  });
  return { values: item.values, notes };
}

/** The problems that are about no one value. */
export function remarksOn(item: ReviewView): string[] {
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

export function edited({ values, notes }: Draft, path: Path, text: string): Draft {
  const name = pathText(path);
  return {
    values: put(values, path, text),
    notes: notes.map((note) => (pathText(note.path) === name ? { ...note, doubts: [] } : note)),
  };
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
export function checked(target: Target, draft: Draft): { values: Values; problems: Problem[] } {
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
  return {
    values,
    problems: [
      ...unreadable.map(({ path, field }) => about("unreadable-value", path, `cannot be read as ${field.type}`)),
      ...recordProblems(target, readable).filter(({ fields }) => !fields?.some((name) => skipped.has(name))),
      ...draft.notes.flatMap(({ path, doubts }) => doubts.map((doubt) => about("doubt", path, doubt))),
    ],
  };
}
