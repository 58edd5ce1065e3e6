import { z } from "zod";
import { overlapShare } from "../../base/clustering.ts";
import { dataPart, guideList, paragraphs } from "../../prompts/messages.ts";
import { compactText } from "../../read/page/compact-text.ts";
import { type Document, textOf, wordsOf } from "../../read/page/document.ts";
import type { Field, Fields } from "../../records/fields.ts";
import { COMMON_SECTION, type Schema } from "../../records/schema.ts";
import { SCALAR_TYPES } from "../../values/scalar.ts";
import type { InferRequest } from "../requests.ts";
import type { Model } from "./client/model.ts";
import { PROVIDERS } from "./client/settings.ts";

const SAMPLE_SIZE = 8;

// Flat, because a recursive schema is beyond some servers and overflows the client.
const replySchema = z.object({
  sections: z.array(z.object({ name: z.string(), description: z.string() })),
  fields: z.array(
    z.object({
      name: z.string(),
      parent: z.string().nullable(),
      section: z.string(),
      type: z.enum([...SCALAR_TYPES, "list", "object"]),
      description: z.string(),
      required: z.boolean(),
      format: z.string().nullable(),
      enum: z.array(z.string()).nullable(),
      examples: z.array(z.string()),
      synonyms: z.array(z.string()),
      reason: z.string(),
    }),
  ),
});
type Listed = z.infer<typeof replySchema>["fields"][number];

/** Each next document is the one least like those chosen, so that a rare kind is seen too. */
function variedSample(documents: readonly Document[], size: number): Document[] {
  const pool = documents.map((document) => {
    const text = document.pages.slice(0, 2).flatMap((page) => page.lines.map((line) => textOf(wordsOf(line))));
    return {
      document,
      words: new Set(
        text
          .join(" ")
          .toLowerCase()
          .match(/\p{L}{3,}/gu),
      ),
      likeness: 0,
    };
  });
  const chosen: Document[] = [];
  for (let next = pool.shift(); next && chosen.length < size; next = pool.shift()) {
    chosen.push(next.document);
    for (const other of pool) other.likeness = Math.max(other.likeness, overlapShare(next.words, other.words));
    pool.sort((a, b) => a.likeness - b.likeness);
  }
  return chosen;
}

/** The beginning and the end, where a document's parties and totals are. */
export function excerpt(document: Document, characters: number): string {
  const { pages } = document;
  const text = compactText(pages.length > 3 ? [...pages.slice(0, 2), ...pages.slice(-1)] : pages);
  return text.length <= characters
    ? text
    : `${text.slice(0, characters * 0.7)}\n[...]\n${text.slice(-characters * 0.3)}`;
}

/** Guides call a column "list.column", and a model may do the same. */
function ownName({ name, parent }: Listed): string {
  return parent && name.startsWith(`${parent}.`) ? name.slice(parent.length + 1) : name;
}

function nest(listed: readonly Listed[]): Fields {
  const isContainer = (name: string | null) =>
    listed.some((one) => one.name === name && (one.type === "list" || one.type === "object"));
  const placed = new Set<Listed>();
  const under = (parent: string | null): Fields => {
    const members = listed.filter(
      (one) =>
        !placed.has(one) &&
        one.name.trim() &&
        (isContainer(one.parent) && one.parent !== one.name ? one.parent : null) === parent,
    );
    for (const member of members) placed.add(member);
    return Object.fromEntries(members.map((member) => [ownName(member), toField(member, parent === null)]));
  };
  const toField = (
    { name, parent: _, type, enum: values, format, section, ...traits }: Listed,
    isTop: boolean,
  ): Field => {
    const described = { ...traits, ...(format ? { format } : {}), ...(isTop ? { section } : {}) };
    if (type === "enum") return values?.length ? { type, values, ...described } : { type: "text", ...described };
    if (type !== "list" && type !== "object") return { type, ...described };
    const fields = under(name);
    const item: Field = Object.keys(fields).length ? { type: "object", fields } : { type: "text" };
    return type === "list" ? { type, item, ...described } : { ...item, ...described };
  };
  return under(null);
}

export async function inferWithModel(
  model: Model,
  { documents, prompt, locale: _, ...request }: InferRequest,
): Promise<Schema> {
  const { settings } = model.connection;
  const budget = settings.rangeCharacters ?? PROVIDERS[settings.provider].rangeCharacters;
  const sample = variedSample(documents, Math.min(SAMPLE_SIZE, Math.ceil(budget / 1500)));
  const say = model.wordingFor(prompt);
  const reply = await model.ask({
    ...request,
    purpose: "infer-schema",
    system: paragraphs(
      prompt.instructions,
      say("inferSchema", { common: COMMON_SECTION }),
      say("data"),
      guideList(prompt, say),
    ),
    say,
    parts: sample.map((document) => dataPart("DOCUMENT", excerpt(document, budget / sample.length))),
    reply: replySchema.refine(({ fields }) => Object.keys(nest(fields)).length > 0, "it lists no top-level field"),
    document: null,
  });
  const fields = nest(reply.fields);
  const used = new Set(Object.values(fields).flatMap((field) => field.section ?? []));
  return {
    fields,
    sections: [...used].map(
      (name) => reply.sections.find((section) => section.name === name) ?? { name, description: "" },
    ),
  };
}
