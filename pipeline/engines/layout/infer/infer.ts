import { byFrequency, cluster } from "../../../base/clustering.ts";
import { groupBy } from "../../../base/group-by.ts";
import { own } from "../../../base/own.ts";
import { heightOf, type ParsedDocument, parseDocument } from "../../../locate/parsed-document.ts";
import type { Guide, Prompt } from "../../../prompts/prompt.ts";
import type { Document } from "../../../read/page/document.ts";
import { type Field, nameWords } from "../../../records/fields.ts";
import { COMMON_SECTION, type Schema } from "../../../records/schema.ts";
import type { ScalarField } from "../../../values/scalar.ts";
import { weightsOf } from "../features/wording.ts";
import { guessType } from "./guess-type.ts";
import { labelText, type Pair, pairsIn, type SeenTable, tablesIn } from "./observations.ts";

/** One printed value, and the field that it would go into. */
interface Sighting {
  document: number;
  name: string;
  /** The list or object around the field. */
  parent?: { name: string; type: "list" | "object" };
  label: string;
  text: string;
  guide?: Guide;
}

const MAX_FIELDS = 100;
const MIN_SUPPORT = 0.15;
const SAME_KIND = 0.35;
const SAME_TABLE = 0.6;

const snakeCase = (label: string) => nameWords(label).join("_");

function labelsOf(name: string, guide: Guide): string[] {
  return [nameWords(name.split(".").at(-1) ?? name).join(" "), ...(guide.synonyms ?? [])].map(labelText);
}

/** One schema for a batch, from the labels and tables in it. The prompt's guides name, type, join and drop fields. */
export function inferByLayout(documents: readonly Document[], prompt: Prompt, locale: string): Schema {
  const parsedDocuments = documents.map((document) => parseDocument(document, locale));
  const sightings = [...pairSightings(parsedDocuments, prompt), ...tableSightings(parsedDocuments, prompt)].filter(
    ({ guide, name }) => name && !guide?.drop,
  );
  const topName = ({ parent, name }: Sighting) => parent?.name ?? name;
  const byDocument = groupBy(sightings, ({ document }) => String(document));
  const namesIn = parsedDocuments.map((_, index) => new Set(byDocument.get(String(index))?.map(topName)));
  const kinds = cluster([...parsedDocuments.keys()], (index) => namesIn[index] ?? new Set(), SAME_KIND);
  const kindNames = nameKinds(kinds, parsedDocuments);

  const isSupported = (seen: Sighting[]) => {
    const having = documentsOf(seen);
    const enough = (kind: number[]) =>
      kind.filter((index) => having.has(index)).length >= Math.max(Math.min(2, kind.length), MIN_SUPPORT * kind.length);
    return (
      seen.some(({ guide }) => guide) ||
      kinds.some((kind) => (kind.length > 1 || parsedDocuments.length < 20) && enough(kind))
    );
  };
  const entries = [...groupBy(sightings, topName)]
    .filter(([, seen]) => isSupported(seen))
    .sort((a, b) => documentsOf(b[1]).size - documentsOf(a[1]).size)
    .slice(0, MAX_FIELDS)
    .map(([name, seen]): [string, Field] => {
      const having = documentsOf(seen);
      const within = kinds.filter((kind) => kind.some((index) => having.has(index)));
      const ownKind = kinds.length > 1 && within.length === 1 ? within[0] : undefined;
      const section = (ownKind && kindNames[kinds.indexOf(ownKind)]) ?? COMMON_SECTION;
      return [name, { ...describe(seen, ownKind?.length ?? parsedDocuments.length, locale), section }];
    });
  const sections = [
    { name: COMMON_SECTION, description: "Fields that the kinds of document in the batch share." },
    ...kinds.map((kind, index) => ({
      name: kindNames[index] ?? "",
      description: `Fields of one kind of document, ${kind.length} of the ${parsedDocuments.length} read.`,
    })),
  ];
  return {
    fields: Object.fromEntries(entries),
    sections: sections.filter(({ name }) => entries.some(([, field]) => field.section === name)),
  };
}

function pairSightings(parsedDocuments: ParsedDocument[], prompt: Prompt): Sighting[] {
  const guides = Object.entries(prompt.fields).filter(([name]) => !name.includes("."));
  const known = new Map(
    guides.flatMap(([name, guide]) => labelsOf(name, guide).map((label) => [label, { name, guide }] as const)),
  );
  const pairs = parsedDocuments.map((parsed) => pairsIn(parsed, (label) => known.has(label)));
  // "Name" under "Seller" and under "Buyer" is two fields.
  const differs = (a: Pair, b: Pair) => a.label === b.label && a.section !== b.section && a.text !== b.text;
  const clashes = pairs.flatMap((inOne) => [
    ...new Set(
      inOne.filter((a) => a.section && inOne.some((b) => b.section && differs(a, b))).map((pair) => pair.label),
    ),
  ]);
  const isShared = (label: string) =>
    !known.has(label) &&
    clashes.filter((other) => other === label).length * 2 >
      pairs.filter((inOne) => inOne.some((pair) => pair.label === label)).length;
  const shared = new Set([...new Set(clashes)].filter(isShared));
  return pairs.flatMap((inOne, document) =>
    inOne.map(({ label, text, section }) => ({
      document,
      label,
      text,
      name: snakeCase(label),
      ...known.get(label),
      ...(shared.has(label) && section ? { parent: { name: snakeCase(section), type: "object" as const } } : {}),
    })),
  );
}

function guidesByList(prompt: Prompt) {
  const columns = Object.entries(prompt.fields)
    .filter(([key]) => key.includes("."))
    .map(([key, guide]) => ({ key, guide, labels: labelsOf(key, guide), cues: weightsOf(guide.cues ?? []) }));
  return groupBy(columns, ({ key }) => key.slice(0, key.lastIndexOf(".")));
}

/** Names a table's columns by the guides of the list that explains most of them; `*` stands for any list. */
function nameColumns(table: SeenTable, lists: ReturnType<typeof guidesByList>) {
  const under = (list: string) => {
    const guides = [...(lists.get(list) ?? []), ...(lists.get("*") ?? [])];
    const columns = table.columns.map((column) => {
      const { key, guide } =
        guides.find(({ labels, cues }) =>
          column.label ? labels.includes(column.label) : column.features.some((feature) => cues.has(feature)),
        ) ?? {};
      return {
        ...column,
        guide,
        name: key?.split(".").at(-1) ?? snakeCase(column.label),
        isOwn: key?.startsWith(`${list}.`),
      };
    });
    return { list, columns, matches: list === "*" ? 1 : columns.filter((column) => column.isOwn).length };
  };
  return [...lists.keys()]
    .map(under)
    .reduce((best, other) => (other.matches > best.matches ? other : best), under("*"));
}

function tableSightings(parsedDocuments: ParsedDocument[], prompt: Prompt): Sighting[] {
  const lists = guidesByList(prompt);
  const tables = parsedDocuments.flatMap((parsed, document) =>
    tablesIn(parsed).map((table) => {
      const named = nameColumns(table, lists);
      return {
        ...named,
        document,
        section: table.section,
        names: new Set(named.columns.map((column) => column.name).filter(Boolean)),
      };
    }),
  );
  const taken = new Set<string>();
  return cluster(
    tables.filter(({ names }) => names.size > 1),
    ({ names }) => names,
    SAME_TABLE,
  ).flatMap((alike, index) => {
    const [section = ""] = byFrequency(alike.map((table) => table.section));
    const agreed = alike.length > 1 && alike.filter((table) => table.section === section).length * 2 > alike.length;
    const [guided] = byFrequency(alike.map((table) => table.list).filter((list) => list !== "*"));
    const heading = agreed && !taken.has(section) && snakeCase(section);
    const name = guided ?? (heading ? `${heading}_rows` : index ? `rows_${index + 1}` : "rows");
    taken.add(section);
    if (own(prompt.fields, name)?.drop) return [];
    const parent = { name, type: "list" as const };
    return alike.flatMap(({ document, columns }) =>
      columns.flatMap(({ texts, label, name, guide }) =>
        texts.map((text) => ({ document, label, text, name, guide, parent })),
      ),
    );
  });
}

function describe(seen: Sighting[], outOf: number, locale: string): Field {
  const parent = seen.find((sighting) => sighting.parent)?.parent;
  if (!parent) return describeScalar(seen, outOf, locale);
  const count = documentsOf(seen).size;
  const members = [
    ...groupBy(
      seen.filter((sighting) => sighting.parent),
      ({ name }) => name,
    ),
  ].filter(([, inner]) => inner[0]?.guide || documentsOf(inner).size >= MIN_SUPPORT * count);
  const object: Field = {
    type: "object",
    fields: Object.fromEntries(members.map(([name, inner]) => [name, describeScalar(inner, count, locale)])),
  };
  return parent.type === "list"
    ? {
        type: "list",
        item: object,
        description: "The rows of a table.",
        reason: `A table with these columns is in ${count} of ${outOf} documents.`,
      }
    : {
        ...object,
        description: "The values under one heading.",
        reason: `This heading is in ${count} of ${outOf} documents, over labels that other headings have too.`,
      };
}

function describeScalar(seen: Sighting[], outOf: number, locale: string): ScalarField {
  const labels = byFrequency(seen.map(({ label }) => label).filter(Boolean));
  const texts = seen.map(({ text }) => text);
  const guide = seen.find((sighting) => sighting.guide)?.guide;
  const guess = guessType(texts, locale);
  const count = documentsOf(seen).size;
  return {
    ...(guide?.type && guide.type !== guess.type
      ? { type: guide.type, ...(guide.type === "enum" ? { values: byFrequency(texts) } : {}) }
      : guess),
    description: guide?.note ?? `The value labelled "${labels[0] ?? seen[0]?.name}".`,
    required: count === outOf && outOf > 1,
    examples: byFrequency(texts).slice(0, 3),
    synonyms: guide && labels.length ? [...new Set([...labels, ...(guide.synonyms ?? []).map(labelText)])] : labels,
    reason: `Found in ${count} of ${outOf} documents${
      labels.length
        ? `, labelled ${labels
            .slice(0, 5)
            .map((label) => `"${label}"`)
            .join(" or ")}`
        : ""
    }.`,
  };
}

/** Names each kind by the title that its documents share: the tallest few words near the top. */
function nameKinds(kinds: number[][], parsedDocuments: ParsedDocument[]): string[] {
  const titleOf = (parsed?: ParsedDocument) =>
    (parsed?.lines.slice(0, 8).flatMap((line) => line.phrases) ?? [])
      .filter((phrase) => /^[\p{L} ]+$/u.test(phrase.text) && phrase.words.length <= 3)
      .sort((a, b) => heightOf(b) - heightOf(a))
      .slice(0, 2)
      .map((phrase) => snakeCase(phrase.text));
  const titles = kinds.map((kind) => byFrequency(kind.flatMap((index) => titleOf(parsedDocuments[index])))[0]);
  return titles.map((title, index) =>
    title && title !== COMMON_SECTION && titles.indexOf(title) === index ? title : `kind_${index + 1}`,
  );
}

function documentsOf(seen: Sighting[]): Set<number> {
  return new Set(seen.map(({ document }) => document));
}
