import { z } from "zod";
import type { Cell } from "../../evaluators/extraction/cells.ts";
import { compareCells } from "../../evaluators/extraction/cells.ts";
import { hashFraction, hashOf } from "../../pipeline/base/hash.ts";
import { remembered } from "../../pipeline/base/memo.ts";
import type { Result } from "../../pipeline/graph/result.ts";
import type { Fields } from "../../pipeline/records/fields.ts";
import { criticalNames } from "../../pipeline/records/fields.ts";
import type { Path, Value } from "../../pipeline/records/record.ts";
import { leafName, pathText, sourceSchema, valueSchema } from "../../pipeline/records/record.ts";
import { scalarText } from "../../pipeline/values/parse.ts";

const optionSchema = z.object({ value: valueSchema, sources: z.array(sourceSchema) });

/** One cell, or one whole row, on which the two prompts differ. */
export const questionSchema = z.object({
  id: z.string(),
  field: z.string(),
  /** For a cell in a row: the row's values on which both agree. */
  row: z.array(z.string()),
  isRow: z.boolean(),
  cells: z.number(),
  options: z.tuple([optionSchema, optionSchema]),
  /** Which option is the candidate's. It is never shown. */
  candidate: z.number(),
  /** False for one that is asked only for the guard on critical fields, and was not drawn by chance. */
  isDrawn: z.boolean(),
});
export type Question = z.infer<typeof questionSchema>;

/** A long table can differ in hundreds of cells, and a few drawn at random say as much about its document. */
const QUESTIONS_A_DOCUMENT = 4;

type Side = Pick<Result, "values" | "answers">;
type SideName = "expected" | "found";

const rowsAround = (path: Path) =>
  path.flatMap((step, index) => (typeof step === "number" ? [path.slice(0, index + 1)] : []));
const isWithin = (path: Path, outer: Path) => outer.every((step, index) => path[index] === step);

function optionAt({ values, answers }: Side, path: Path | undefined): Question["options"][0] {
  if (!path) return { value: null, sources: [] };
  const value = path.reduce<Value>((inner, step) => Object(inner)[step] ?? null, values);
  return { value, sources: answers.flatMap((one) => (isWithin(one.path, path) && one.source) || []) };
}

/** Where the baseline (`expected`) and the candidate (`found`) differ. A row that shares no value with any is one difference. */
function differencesBetween(fields: Fields, baseline: Side, candidate: Side) {
  const cells = compareCells(fields, { values: baseline.values }, candidate.values);
  const agreed = new Map<string, string[]>();
  const keyOf = (side: SideName, path: Path) => `${side} ${pathText(path)}`;
  const sidesOf = (cell: Cell) =>
    (["expected", "found"] as const).flatMap((side) => (cell[side] ? { side, ...cell[side] } : []));
  for (const { side, path, value } of cells.filter(({ outcome }) => outcome === "correct").flatMap(sidesOf))
    for (const row of rowsAround(path)) remembered(agreed, keyOf(side, row), () => []).push(scalarText(value));

  const found = new Map<
    string,
    { field: string; row: string[]; isRow: boolean; cells: number } & Partial<Record<SideName, Path>>
  >();
  for (const cell of cells.filter(({ outcome }) => outcome !== "correct")) {
    for (const { side, path } of sidesOf(cell)) {
      const lone = rowsAround(path).find((row) => !agreed.has(keyOf(side, row)));
      const row = agreed.get(keyOf(side, rowsAround(lone?.slice(0, -1) ?? path).at(-1) ?? [])) ?? [];
      const key = lone ? keyOf(side, lone) : JSON.stringify([cell.expected?.path, cell.found?.path]);
      const difference = remembered(found, key, () => ({
        field: lone ? leafName(lone) : cell.field,
        row,
        isRow: Boolean(lone),
        cells: 0,
      }));
      Object.assign(difference, { [side]: lone ?? path, cells: lone ? difference.cells + 1 : 1 });
    }
  }
  return [...found];
}

/** `salt` is secret enough that neither an id nor the order of the options says which is the candidate's. */
export function questionsAbout(fields: Fields, baseline: Side, candidate: Side, salt: string): Question[] {
  const critical = criticalNames(fields);
  const all = differencesBetween(fields, baseline, candidate)
    .map(([key, { expected, found, ...rest }]) => {
      const [ours, theirs] = [optionAt(candidate, found), optionAt(baseline, expected)];
      const isFirst = hashFraction(`${salt} order ${key}`) < 0.5;
      const options: Question["options"] = isFirst ? [ours, theirs] : [theirs, ours];
      // An answer holds for the same question when its document is run again, and for no other.
      const id = hashOf([salt, key, rest.row, options.map(({ value }) => value)]);
      return { ...rest, id, options, candidate: isFirst ? 0 : 1 };
    })
    .sort((a, b) => (a.id < b.id ? -1 : 1));
  const guarded = all.slice(QUESTIONS_A_DOCUMENT).filter(({ field }) => critical.includes(field));
  return [
    ...all.slice(0, QUESTIONS_A_DOCUMENT).map((question) => ({ ...question, isDrawn: true })),
    ...guarded.slice(0, QUESTIONS_A_DOCUMENT).map((question) => ({ ...question, isDrawn: false })),
  ];
}
