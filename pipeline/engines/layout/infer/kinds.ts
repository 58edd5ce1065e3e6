import { byFrequency, cluster, overlapShare } from "../../../base/clustering.ts";
import { groupBy } from "../../../base/group-by.ts";
import { memoize } from "../../../base/memo.ts";
import type { ParsedDocument } from "../../../locate/parsed-document.ts";
import { COMMON_SECTION } from "../../../records/schema.ts";
import { unusedName } from "../../../tables/plan.ts";
import { familyOf, titleOf } from "../structure/titles.ts";
import { snakeCase } from "./sightings.ts";

/** Documents that share this much of their labels have one layout, more or less. */
const SAME_LAYOUT = 0.5;
/** Layouts are one kind if they share this much of their usual fields. Less will do if they have the same title. */
const SAME_KIND = { titled: 0.15, other: 0.45 };
/** In a batch, a kind of fewer documents than this share is only some odd ones. */
const SMALLEST_KIND = 0.1;

export interface InferredKind {
  name: string;
  documents: ParsedDocument[];
}

function apartAs(document: ParsedDocument): string | null {
  const { name, isApart } = familyOf(document);
  return isApart ? name : null;
}

/** Sorts a batch into kinds of document, the largest first. `namesIn` gives the fields that each document has a value for. */
export function kindsOf(
  documents: readonly ParsedDocument[],
  namesIn: (document: ParsedDocument) => ReadonlySet<string>,
): InferredKind[] {
  const usual = (members: readonly ParsedDocument[], wordsOf: (document: ParsedDocument) => Iterable<string>) => {
    const uses = groupBy(
      members.flatMap((member) => [...wordsOf(member)]),
      (word) => word,
    );
    return new Set([...uses].flatMap(([word, { length }]) => (length * 3 >= members.length ? word : [])));
  };
  const titleWords = (document: ParsedDocument) => [familyOf(document).name];
  const profileOf = memoize((members: ParsedDocument[]) => ({
    names: usual(members, namesIn),
    titles: usual(members, titleWords),
  }));
  /** 1 or more for two of one kind. */
  const closeness = (a: ParsedDocument[], b: ParsedDocument[]) => {
    if (a[0] && b[0] && apartAs(a[0]) !== apartAs(b[0])) return 0;
    const [left, right] = [profileOf(a), profileOf(b)];
    const isOdd = Math.min(a.length, b.length) < SMALLEST_KIND * documents.length;
    const needed = overlapShare(left.titles, right.titles) > 0 || isOdd ? SAME_KIND.titled : SAME_KIND.other;
    // A few documents of one layout need only have what some of the others have.
    const [few = [], many = []] = [a, b].sort((x, y) => x.length - y.length);
    const anywhere = new Set(many.flatMap((member) => [...namesIn(member)]));
    return overlapShare(profileOf(few).names, needed === SAME_KIND.titled ? anywhere : profileOf(many).names) / needed;
  };
  let kinds = [...groupBy(documents, apartAs).values()].flatMap((some) => cluster(some, namesIn, SAME_LAYOUT));
  for (;;) {
    const pairs = kinds.flatMap((a, index) => kinds.slice(index + 1).map((b) => ({ a, b, score: closeness(a, b) })));
    const [nearest] = pairs.sort((x, y) => y.score - x.score);
    if (!nearest || nearest.score < 1) break;
    kinds = [[...nearest.a, ...nearest.b], ...kinds.filter((kind) => kind !== nearest.a && kind !== nearest.b)];
  }
  const taken = new Set([COMMON_SECTION]);
  return kinds
    .sort((a, b) => b.length - a.length)
    .map((members) => {
      const [title = "kind"] = byFrequency(members.flatMap((member) => snakeCase(titleOf(member) ?? "") || []));
      return { name: unusedName(title, taken), documents: members };
    });
}
