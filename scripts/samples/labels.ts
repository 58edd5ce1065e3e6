import Big from "big.js";
import { stringify } from "csv-stringify/sync";
import type { Kind, Scalar, Values } from "./sample.ts";

export interface Label {
  file: string;
  group: string;
  split: "train" | "dev" | "test";
  values: Values;
}

type File = [name: string, text: string];

export function labelFiles(kind: Kind, labels: Label[]): File[] {
  if (kind.labelFormat === "csv") return csvFiles(kind, labels);
  const lines = labels.map((label) => `${JSON.stringify({ ...label, values: plainValues(label.values) })}\n`);
  return [["labels.jsonl", lines.join("")]];
}

function csvFiles(kind: Kind, labels: Label[]): File[] {
  const table = (rows: Values[], columns: string[]) => stringify(rows.map(plainValues), { header: true, columns });
  const fields = Object.entries(kind.fields);
  const scalars = fields.filter(([, { type }]) => type !== "list").map(([name]) => name);
  const documents = labels.map(({ values, ...identity }) => ({ ...identity, ...values }));
  const lists = fields.flatMap(([name, list]): File[] => {
    if (!list.fields) return [];
    const rows = labels.flatMap(({ file, values: { [name]: listed } }) =>
      Array.isArray(listed) ? listed.map((cells) => ({ file, ...cells })) : [],
    );
    return [[`labels.${name}.csv`, table(rows, ["file", ...Object.keys(list.fields)])]];
  });
  return [["labels.csv", table(documents, ["file", "group", "split", ...scalars])], ...lists];
}

function plainValues(values: Values): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, Array.isArray(value) ? value.map(plainValues) : plain(value)]),
  );
}

function plain(value: Scalar): string | number | null {
  if (value instanceof Date) return value.toISOString().slice(0, 10);
  return value instanceof Big ? value.toNumber() : value;
}
