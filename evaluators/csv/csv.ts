import { type Fields, type Leaf, leavesOf, nameKey } from "../../pipeline/records/fields.ts";
import { groupsOf, rowsOf } from "../../pipeline/records/rows.ts";
import { assignRows, sharedCount } from "../base/assignment.ts";
import type { Finding, Score } from "../base/score.ts";
import { duplicateFields } from "../schema/redundancy.ts";
import { cellKey, type FileRecord, type PairedTable, pairColumns, parseTable } from "./columns.ts";

interface CheckedTable extends PairedTable {
  /** Columns that repeat another one, with the field that they repeat. */
  duplicates: Map<number, string | null>;
}

/**
 * Parses written tables again and holds them against the records: every value in its row, nothing invented, no
 * duplicate column, no ragged row. Gives one score for each record, as F1 over cells.
 */
export function scoreTables(
  fields: Fields,
  records: readonly FileRecord[],
  texts: Record<string, string>,
  locale: string,
): Score[] {
  const groups = groupsOf(fields);
  const fieldNames = new Set(leavesOf(fields).map((leaf) => nameKey(leaf.keys.at(-1) ?? "")));
  const twins = duplicateFields(
    fields,
    records.map(({ values }) => values),
  );
  const canonical = (leaf: Leaf) => twins.get(leaf.name) ?? leaf.name;
  const shared: Finding[] = [];
  const files = new Set(records.map(({ file }) => file));
  const covered = new Set<string>();
  let stray = 0;
  const tables = Object.entries(texts).flatMap(([name, text]): CheckedTable[] => {
    const parsed = parseTable(name, text, records, fieldNames);
    if (!parsed) {
      shared.push(finding("unreadable-table", null, `The table ${name} is not valid CSV.`));
      stray += records.length;
      return [];
    }
    const table = pairColumns(parsed, groups, records, locale);
    const orphans = [...table.rowsByFile].flatMap(([file, rows]) => (files.has(file) ? [] : rows));
    if (orphans.length)
      shared.push(
        finding("stray-row", null, `Rows of ${name} (${orphans.length}) name no known document in a "file" column.`),
      );
    stray += orphans.length * table.columns.length;
    return [{ ...table, duplicates: findDuplicates(table, canonical, covered) }];
  });

  return records.map(({ file, values }) => {
    const findings = [...shared];
    const wanted = new Map<string, string>();
    for (const group of groups) {
      for (const row of rowsOf(values, group)) {
        for (const leaf of group.leaves)
          if (row.cells.has(leaf.name)) wanted.set(`${canonical(leaf)}\0${row.number}`, canonical(leaf));
      }
    }
    const kept = new Set<string>();
    let surplus = stray / records.length;
    for (const table of tables)
      surplus += checkRows(table, { file, values }, locale, findings, (leaf, row) =>
        kept.add(`${canonical(leaf)}\0${row}`),
      );
    for (const name of new Set([...wanted].flatMap(([cell, field]) => (kept.has(cell) ? [] : field)))) {
      findings.push(
        covered.has(name)
          ? finding("lost-value", name, `A value of ${name} is not in its row.`)
          : finding("dropped-column", name, `No table has a column for ${name}.`),
      );
    }
    const whole = wanted.size + kept.size + surplus;
    return { score: whole ? (2 * kept.size) / whole : null, findings };
  });
}

function finding(kind: string, field: string | null, message: string): Finding {
  return { evaluator: "csv", kind, field, message };
}

function findDuplicates(
  table: PairedTable,
  canonical: (leaf: Leaf) => string,
  covered: Set<string>,
): Map<number, string | null> {
  const duplicates = new Map<number, string | null>();
  const contents = (column: number) =>
    [...table.rowsByFile.values()]
      .flat()
      .map((row) => row[column] ?? "")
      .join("\0");
  const inTable = new Set<string>();
  for (const column of table.columns) {
    const leaf = table.leaves.get(column);
    if (leaf) {
      const isOwn = leaf.list === table.group.list;
      if ((isOwn ? covered : inTable).has(canonical(leaf))) duplicates.set(column, leaf.name);
      if (isOwn) covered.add(canonical(leaf));
      inTable.add(canonical(leaf));
    } else {
      const original = [...table.leaves].find(
        ([other]) => /[^\0]/.test(contents(column)) && contents(other) === contents(column),
      );
      if (original || table.header.indexOf(table.header[column] ?? "") < column)
        duplicates.set(column, original?.[1].name ?? null);
    }
  }
  return duplicates;
}

function equalCells(a: readonly string[], b: readonly string[]): number {
  let count = 0;
  for (let index = 0; index < a.length; index++) if (a[index] && a[index] === b[index]) count++;
  return count;
}

/** Numbers may start anywhere, as from 0 or on from the last document's, and equal rows may trade theirs. */
function misnumbered(rows: readonly { given: string; number: string; keys: string[] }[]): number {
  const least = (key: "given" | "number") =>
    rows.reduce((low, row) => Math.min(low, Number(row[key] || Number.NaN)), Infinity);
  const isPlain = rows.every(({ given, number }) => /^\d+$/.test(given) && /^\d+$/.test(number));
  const shifted = (given: string) => (isPlain ? String(Number(given) - offset) : given);
  const offset = isPlain ? least("given") - least("number") : 0;
  return (
    rows.length -
    sharedCount(
      rows.map(({ number, keys }) => [number, ...keys].join("\0")),
      rows.map(({ given, keys }) => [shifted(given), ...keys].join("\0")),
    )
  );
}

/** Reports the cells that are where they belong, and gives the number of those that are not. */
function checkRows(
  table: CheckedTable,
  { file, values }: FileRecord,
  locale: string,
  findings: Finding[],
  keep: (leaf: Leaf, row: string) => void,
): number {
  const rows = table.rowsByFile.get(file) ?? [];
  const paired = [...table.leaves].filter(([column]) => !table.duplicates.has(column));
  const [outer] = rowsOf(values, {
    list: null,
    leaves: paired.map(([, leaf]) => leaf).filter((leaf) => leaf.list === null),
  });
  const own = rowsOf(values, table.group);
  // A table that repeats the document's fields needs a row for them even where the list is empty.
  const expected = (own.length ? own : [{ number: "", cells: new Map() }]).map(({ number, cells }) => ({
    number,
    keys: paired.map(([, leaf]) => cellKey(leaf, cells.get(leaf.name) ?? outer?.cells.get(leaf.name), locale)),
  }));
  const written = rows.map((row) => ({
    number: "",
    keys: paired.map(([column, leaf]) => cellKey(leaf, row[column], locale)),
  }));
  const pairs = assignRows(
    expected,
    written,
    (row) => row.keys.join("\0"),
    (a, b) => equalCells(a.keys, b.keys),
  );
  const partners = new Map(pairs.map(([a, b]) => [b, expected[a]]));
  const foreign = new Set<string>();
  let surplus = 0;
  written.forEach(({ keys }, index) => {
    const partner = partners.get(index);
    paired.forEach(([, leaf], column) => {
      if (!keys[column]) return;
      if (partner && partner.keys[column] === keys[column]) keep(leaf, leaf.list === null ? "" : partner.number);
      else {
        surplus++;
        foreign.add(leaf.name);
      }
    });
  });
  for (const name of foreign)
    findings.push(
      finding("foreign-value", name, `${table.name} has a value of ${name} that its record does not have in that row.`),
    );

  for (const column of table.columns.filter((one) => table.duplicates.has(one) || !table.leaves.has(one))) {
    const filled = rows.filter((row) => row[column]?.trim()).length;
    const where = `The column "${table.header[column]}" of ${table.name}`;
    const isDuplicate = table.duplicates.has(column);
    if (isDuplicate && rows.length)
      findings.push(
        finding("duplicate-column", table.duplicates.get(column) ?? null, `${where} repeats another column.`),
      );
    else if (filled) findings.push(finding("invented-column", null, `${where} holds values that are in no field.`));
    surplus += Math.max(filled, isDuplicate && rows.length ? 1 : 0);
  }
  const count = (kind: string, faults: number, message: string) => {
    if (faults) findings.push(finding(kind, null, message));
    surplus += faults;
  };
  const unnamed = paired.flatMap(([column], place) => (table.header[column]?.trim() ? [] : place));
  const unnamedCells = written.flatMap(({ keys }) => unnamed.filter((place) => keys[place])).length;
  count("blank-header", unnamedCells, `A column of ${table.name} has no header.`);
  const isEmpty = (row: string[]) => table.columns.every((column) => !row[column]?.trim());
  const emptyRows = Math.max(
    0,
    rows.filter(isEmpty).length - expected.filter(({ keys }) => !keys.some(Boolean)).length,
  );
  count("empty-row", emptyRows, `Rows of ${table.name} (${emptyRows}) hold nothing.`);
  if (table.rowColumn >= 0 && table.group.list !== null && own.length) {
    const numbered = [...partners].map(([index, partner]) => ({
      given: rows[index]?.[table.rowColumn]?.trim() ?? "",
      partner,
    }));
    const wrong = misnumbered(numbered.flatMap(({ given, partner }) => (partner ? { given, ...partner } : [])));
    count("wrong-row-number", wrong, `Rows of ${table.name} (${wrong}) have another row's number.`);
  }
  const ragged = rows.filter((row) => row.length !== table.header.length).length;
  if (ragged)
    findings.push(
      finding("ragged-row", null, `Rows of ${table.name} (${ragged}) have more or fewer cells than its header.`),
    );
  return surplus + ragged;
}
