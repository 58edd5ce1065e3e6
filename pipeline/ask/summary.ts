import { z } from "zod";
import { mapToEnd } from "../base/concurrency.ts";
import { groupBy } from "../base/group-by.ts";
import type { Engine } from "../engines/engine.ts";
import { MAX_REPLIES, withFeedback } from "../engines/feedback.ts";
import type { SummaryRequest } from "../engines/requests.ts";
import { toExtractedValues } from "../records/extracted-values.ts";
import { leavesOf } from "../records/fields.ts";
import { type ExtractedValue, leafName, pathText, valuesOf, valuesSchema } from "../records/record.ts";
import { citationSchema, verify } from "../retrieval/claims.ts";
import type { Passage } from "../retrieval/passages.ts";
import { parseValue } from "../values/parse.ts";

export const summarySchema = z.object({
  /** Each sentence, or each field's value, with its sources. */
  points: z.array(z.object({ field: z.string().nullable(), text: z.string(), citations: z.array(citationSchema) })),
  /** In the shape that was asked for, if one was. */
  values: valuesSchema.nullable(),
  /** Points that were left out because a quote or a number did not hold. */
  unsupported: z.number(),
});
export type Summary = z.infer<typeof summarySchema>;

type Request = Omit<SummaryRequest, "feedback">;

/** Asks again while any point fails, and in the end keeps those that hold. */
async function verifiedPoints(engine: Engine, request: Request) {
  const faults: string[] = [];
  for (;;) {
    const drafted = await withFeedback((feedback) =>
      engine.summarize({ ...request, feedback: [...faults, ...feedback] }),
    );
    const points = drafted.map((point) => ({ path: point.path, ...verify(point, request.passages, request.locale) }));
    const failing = points.flatMap((point, index) =>
      point.faults.length ? `Point ${index + 1}: ${point.faults.join(" ")}` : [],
    );
    if (!failing.length || faults.length + 1 >= MAX_REPLIES || engine.name !== "openai") {
      return { held: points.filter((point) => !point.faults.length), unsupported: failing.length };
    }
    faults.push(failing.join(" "));
  }
}

/** What is too long for one call is summarised in parts, and the quotes that those rest on are summarised in turn. */
async function condensed(engine: Engine, request: Request): Promise<Passage[]> {
  const limit = engine.readsAtOnce ?? Infinity;
  const sizeOf = (passages: readonly Passage[]) => passages.reduce((sum, { text }) => sum + text.length, 0);
  if (sizeOf(request.passages) <= limit) return request.passages;
  const parts: Passage[][] = [];
  for (const passage of request.passages) {
    const last = parts.at(-1);
    if (last && sizeOf([...last, passage]) <= limit) last.push(passage);
    else parts.push([passage]);
  }
  const quotesOf = async (passages: Passage[]) => {
    const { held } = await verifiedPoints(engine, { ...request, passages });
    return held.flatMap(({ citations }) =>
      citations.flatMap(({ file, page, quote }) =>
        passages
          .filter((one) => one.file === file && one.page === page)
          .slice(0, 1)
          .map((one) => ({ ...one, text: quote, table: null })),
      ),
    );
  };
  const passages = (await mapToEnd(parts, quotesOf, 8)).flat();
  return sizeOf(passages) < 0.8 * sizeOf(request.passages) ? condensed(engine, { ...request, passages }) : passages;
}

export async function summarize(engine: Engine, request: Request): Promise<Summary> {
  const { fields, locale } = request;
  const { held, unsupported } = await verifiedPoints(engine, {
    ...request,
    passages: await condensed(engine, request),
  });
  if (!fields)
    return { points: held.map(({ text, citations }) => ({ field: null, text, citations })), values: null, unsupported };
  const leaves = new Map(leavesOf(fields).map((leaf) => [leaf.name, leaf]));
  const typed = held.flatMap((point) => {
    const leaf = leaves.get(leafName(point.path));
    const value = leaf?.steps.length === point.path.length ? parseValue(leaf.field, point.text, locale) : undefined;
    return value === undefined ? [] : { ...point, value };
  });
  const answers = typed.map(
    ({ path, text, value }): ExtractedValue => ({
      path,
      value: text,
      normalized_value: value,
      reason: "",
      confidence: 1,
      source: null,
    }),
  );
  const values = valuesOf(fields, answers);
  // Rows that were left out close up, so each point is named by where it ended up.
  const places = groupBy(
    toExtractedValues(fields, values, locale, "").filter(({ value }) => value !== null),
    ({ path }) => leafName(path),
  );
  return {
    points: typed.map(({ path, text, citations }) => ({
      field: pathText(places.get(leafName(path))?.shift()?.path ?? path),
      text,
      citations,
    })),
    values,
    unsupported: unsupported + held.length - typed.length,
  };
}
