import type { Cache } from "../../pipeline/base/cache.ts";
import { cached } from "../../pipeline/base/cache.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { DocumentError } from "../../pipeline/base/errors.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import type { Issuer } from "../../pipeline/engines/layout/infer/issuer.ts";
import { isSameIssuer, issuerOf, issuerSchema, likenessOf } from "../../pipeline/engines/layout/infer/issuer.ts";
import type { Input, Reader } from "../../pipeline/read/input.ts";
import { load } from "../../pipeline/read/input.ts";
import type { Dataset, LabelledDocument } from "./labelled.ts";
import { sensitiveNames } from "./privacy.ts";

/** A group is known by this many of its documents. */
const MEMBERS = 3;

export interface Reading {
  read: Reader;
  cache: Cache;
}

export interface Member {
  document: LabelledDocument;
  issuer: Issuer;
}

/** Null for a document that cannot be read. */
export async function issuerOfInput({ read, cache }: Reading, input: Input, locale: string): Promise<Issuer | null> {
  try {
    const loaded = await load(input);
    return await cached(cache, { document: loaded.sha256, name: "issuer" }, issuerSchema, async () =>
      issuerOf(await read(loaded), locale),
    );
  } catch (error) {
    if (error instanceof DocumentError) return null;
    throw error;
  }
}

/** A few documents of each group that a label names. */
export async function membersOf({ documents, locale }: Dataset, reading: Reading): Promise<Member[]> {
  const named = documents.filter(({ groupName, question }) => groupName && !question);
  const some = [...groupBy(named, ({ group }) => group).values()].flatMap((members) => members.slice(0, MEMBERS));
  const issuers = await mapToEnd(some, (document) => issuerOfInput(reading, document, locale), 4);
  return some.flatMap((document, index) => [issuers[index]].flatMap((issuer) => (issuer ? { document, issuer } : [])));
}

/** The group of the labelled document that seems to have the same issuer, or else a new one, named by the letterhead. */
export async function suggestedGroup(dataset: Dataset, reading: Reading, input: Input): Promise<string | null> {
  const issuer = await issuerOfInput(reading, input, dataset.locale);
  if (!issuer) return null;
  const [nearest] = (await membersOf(dataset, reading))
    .filter((member) => isSameIssuer(issuer, member.issuer))
    .sort((a, b) => likenessOf(issuer, b.issuer) - likenessOf(issuer, a.issuer));
  // A letterhead may be a person's, in a dataset that has such names.
  const name = sensitiveNames(dataset.fields).size ? null : issuer.name;
  return nearest?.document.groupName ?? name ?? `layout-${hashOf(issuer.head).slice(0, 6)}`;
}

/** One pair of documents for each group that looks like an earlier one. */
export function lookalikes(members: readonly Member[]): [LabelledDocument, LabelledDocument][] {
  const found = new Map<string, [LabelledDocument, LabelledDocument]>();
  for (const [index, { document, issuer }] of members.entries()) {
    const twin = members
      .slice(0, index)
      .find((other) => other.document.group !== document.group && isSameIssuer(issuer, other.issuer));
    if (twin && !found.has(document.group)) found.set(document.group, [document, twin.document]);
  }
  return [...found.values()];
}
