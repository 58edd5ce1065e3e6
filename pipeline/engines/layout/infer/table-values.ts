import { byFrequency } from "../../../base/clustering.ts";
import { groupBy } from "../../../base/group-by.ts";
import { own } from "../../../base/own.ts";
import type { ParsedDocument } from "../../../locate/parsed-document.ts";
import type { Guide, Prompt } from "../../../prompts/prompt.ts";
import { nameKey } from "../../../records/fields.ts";
import { unusedName } from "../../../tables/plan.ts";
import { isAmount } from "../../../values/scalar.ts";
import { weightsOf } from "../features/wording.ts";
import { guessType } from "./guess-type.ts";
import type { SeenColumn, SeenTable } from "./observations.ts";
import { tablesIn } from "./observations.ts";
import type { Sighting } from "./sightings.ts";
import { documentsOf, fitsType, labelsOf, snakeCase } from "./sightings.ts";

/** Tables that are this alike in their columns' names and types are one list. */
const SAME_LIST = 0.5;

type ColumnGuides = ReturnType<typeof guidesByList>;

interface NamedColumn extends SeenColumn {
  name: string;
  type: string;
  guide?: Guide;
}

/** The tables that have one header. */
interface Layout {
  /** The list whose guides name most of its columns, or "*". */
  list: string;
  columns: NamedColumn[];
  tables: (SeenTable & { document: number })[];
}

function guidesByList(prompt: Prompt) {
  const columns = Object.entries(prompt.fields)
    .filter(([key]) => key.includes("."))
    .map(([key, guide]) => ({ key, guide, labels: labelsOf(key, guide), cues: weightsOf(guide.cues ?? []) }));
  return groupBy(columns, ({ key }) => key.slice(0, key.lastIndexOf(".")));
}

/** Names columns by the guides of the list that explains most of them; `*` stands for any list. A guide serves one column. */
function layoutOf(tables: Layout["tables"], lists: ColumnGuides, locale: string): Layout {
  const seen = [
    ...groupBy(
      tables.flatMap(({ columns }) => columns),
      ({ place }) => place,
    ),
  ]
    .sort(([a], [b]) => a - b)
    .map(([, parts]) => ({ ...(parts[0] as SeenColumn), texts: parts.flatMap(({ texts }) => texts) }));
  const isForAny = ({ label }: SeenColumn) => lists.get("*")?.some(({ labels }) => labels.includes(label));
  const under = (list: string) => {
    const free = new Set([...(lists.get(list) ?? []), ...(lists.get("*") ?? [])]);
    const columns = seen.map((column) => {
      const found = [...free].find(
        ({ labels, cues, guide }) =>
          (column.label ? labels.includes(column.label) : column.features.some((feature) => cues.has(feature))) &&
          fitsType(guide, column.texts, locale) &&
          // "Payments" heads the kinds of pay on a payslip, and amounts on a statement.
          (guide.type !== "text" || column.label === labels[0] || !isAmount(guessType(column.texts, locale).type)),
      );
      if (found) free.delete(found);
      const type = found?.guide.type ?? guessType(column.texts, locale).type;
      const name = found?.key.split(".").at(-1) ?? snakeCase(column.label);
      return {
        ...column,
        name,
        type: type === "enum" ? "text" : type,
        guide: found?.guide,
        isOwn: found?.key.startsWith(`${list}.`) && !isForAny(column),
      };
    });
    const matches = list === "*" ? 0.5 : columns.filter(({ isOwn }) => isOwn).length;
    return { list, tables, matches, columns: columns.filter(({ name }) => name) };
  };
  return [...lists.keys()]
    .map(under)
    .reduce((best, other) => (other.matches > best.matches ? other : best), under("*"));
}

function likeness(a: Layout, b: Layout): number {
  if (a.list !== "*" && b.list !== "*") return Number(a.list === b.list);
  const share = (key: "name" | "type") => {
    const [left, right] = [a, b].map(({ columns }) => columns.map((column) => column[key])) as [string[], string[]];
    const rest = [...right];
    const shared = left.filter((item) => rest.includes(item) && rest.splice(rest.indexOf(item), 1)).length;
    return (2 * shared) / (left.length + right.length);
  };
  return 0.6 * share("name") + 0.4 * share("type");
}

/** Two tables of one document are two lists, however alike they are. */
function intoLists(layouts: readonly Layout[]): Layout[][] {
  const lists: Layout[][] = [];
  for (const layout of layouts) {
    const having = documentsOf(layout.tables);
    const scores = lists.map((list) =>
      list.some(({ tables }) => tables.some(({ document }) => having.has(document)))
        ? 0
        : Math.max(...list.map((other) => likeness(layout, other))),
    );
    const best = Math.max(0, ...scores);
    if (best >= SAME_LIST) lists[scores.indexOf(best)]?.push(layout);
    else lists.push([layout]);
  }
  return lists;
}

/**
 * The name that most layouts give a column which this one words otherwise: the only one of its type that it lacks, with
 * the same columns before it. Two such columns could be a debit and a credit the other way round, and keep their names.
 */
function usualColumn(column: NamedColumn, layout: Layout, list: readonly Layout[]): NamedColumn {
  const has = (other: Layout, name: string) => other.columns.some((one) => one.name === name);
  const support = (name: string) => list.filter((other) => has(other, name)).flatMap(({ tables }) => tables).length;
  const options = list.flatMap((other) => {
    const unmatched = (a: Layout, b: Layout) =>
      a.columns.filter(({ name, type }) => type === column.type && !has(b, name));
    const [[own, ...more], [theirs, ...others]] = [unmatched(layout, other), unmatched(other, layout)];
    if (own !== column || !theirs || more.length || others.length) return [];
    const before = (a: Layout, b: Layout, one: NamedColumn) =>
      a.columns.slice(0, a.columns.indexOf(one)).filter(({ name, type }) => type === column.type && has(b, name))
        .length;
    const isApart = !list.some((any) => has(any, column.name) && has(any, theirs.name));
    return isApart && before(layout, other, column) === before(other, layout, theirs) ? theirs : [];
  });
  const rank = ({ guide, name }: NamedColumn) => (guide ? Infinity : support(name));
  return column.guide ? column : options.reduce((best, other) => (rank(other) > rank(best) ? other : best), column);
}

function nameOfList(list: readonly Layout[], taken: Set<string>): string {
  const tables = list.flatMap((layout) => layout.tables);
  const [guided] = byFrequency(
    list.flatMap((layout) => (layout.list === "*" ? [] : layout.tables.map(() => layout.list))),
  );
  const [heading = ""] = byFrequency(tables.map(({ section }) => section));
  const isAgreed = tables.length > 1 && tables.filter(({ section }) => section === heading).length * 2 > tables.length;
  const first = list[0]?.columns[0]?.name;
  const names = [guided, isAgreed && heading && `${snakeCase(heading)}_rows`, "rows", `${first}_rows`];
  return unusedName(names.find((name) => name && !taken.has(nameKey(name))) || "rows", taken);
}

/** The cells of the tables of one kind of document, the commonest list first. */
export function tableValues(documents: readonly ParsedDocument[], prompt: Prompt, locale: string): Sighting[] {
  const guides = guidesByList(prompt);
  const tables = documents.flatMap((parsed, document) => {
    // Beside a table with a header, lines that merely line up are totals or an address.
    const headed = tablesIn(parsed).filter(({ titles }) => titles.trim());
    return (headed.length ? headed : tablesIn(parsed)).map((table) => ({ ...table, document }));
  });
  const layouts = [...groupBy(tables, ({ titles }) => titles).values()]
    .map((alike) => layoutOf(alike, guides, locale))
    .filter(({ columns }) => columns.length > 1)
    .sort((a, b) => b.tables.length - a.tables.length);
  const size = (list: Layout[]) => documentsOf(list.flatMap((layout) => layout.tables)).size;
  const taken = new Set<string>();
  return intoLists(layouts)
    .sort((a, b) => size(b) - size(a))
    .flatMap((list) => {
      const parent = { name: nameOfList(list, taken), type: "list" as const };
      if (own(prompt.fields, parent.name)?.drop) return [];
      return list.flatMap((layout) =>
        layout.columns.flatMap((column) => {
          const { name, guide } = usualColumn(column, layout, list);
          return layout.tables.flatMap(({ document, columns }) =>
            (columns.find(({ place }) => place === column.place)?.texts ?? []).map((text) => ({
              document,
              label: column.label,
              text,
              name,
              guide,
              parent,
            })),
          );
        }),
      );
    });
}
