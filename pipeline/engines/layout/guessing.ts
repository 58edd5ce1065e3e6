import { memoize } from "../../base/memo.ts";
import type { Prompt } from "../../prompts/prompt.ts";
import { guideFor } from "../../prompts/prompt.ts";
import type { Fields, Leaf } from "../../records/fields.ts";
import { leavesOf } from "../../records/fields.ts";
import type { Picked } from "./choose.ts";
import { is, isAboutName, parseFeature, weightsOf } from "./features/wording.ts";
import type { Choice } from "./rank.ts";
import { weightsFor } from "./rank.ts";
import { isInRow } from "./slots.ts";
import { rowByLine } from "./structure/grid.ts";
import { startsNaturally } from "./structure/spans.ts";
/** The most confidence that a guess has. It is below the least that is accepted unless the settings lower that. */
export const GUESS = 0.4;
/** Where this share of the fields comes out empty, they are more likely missed than not printed. */
const USUAL_EMPTY_SHARE = 0.2;

/** By how much a prompt's cues for a field differ from Pawl's own. A person wrote those that do, or they were learned. */
const changesIn = memoize((prompt: Prompt) =>
  memoize((defaults: Prompt) =>
    memoize((leaf: Leaf) => {
      const usual = weightsFor(leaf, guideFor(defaults, leaf).cues ?? []);
      const given = [...weightsOf(guideFor(prompt, leaf).cues ?? [])];
      return new Map(
        given.map(([feature, weight]) => [feature, weight - (usual.get(feature) ?? 0)] as const).filter(([, by]) => by),
      );
    }),
  ),
);

/**
 * What a prompt knows of a document: nothing, since it has no cues of its own; its layout; only other layouts, since for
 * most fields the printed words that its own cues go by are not at the value; or only places, which every layout has.
 */
export type Knowledge = "none" | "layout" | "others" | "places";

export function knowledgeOf(picked: readonly Picked[], prompt: Prompt, defaults: Prompt): Knowledge {
  const changes = ({ leaf }: Picked) => changesIn(prompt)(defaults)(leaf);
  if (!picked.some((one) => changes(one).size)) return "none";
  const worded = picked.filter((one) => [...changes(one)].some(([feature, by]) => by > 0 && goesByWord(feature)));
  // Pawl's own words are on every other invoice, and do not show that this layout was learned.
  const holding = worded.filter((one) =>
    one.choices.some((choice) => choice?.cues.some((cue) => goesByWord(cue) && (changes(one).get(cue) ?? 0) > 0)),
  );
  if (!worded.length) return "places";
  return holding.length * 2 > worded.length ? "layout" : "others";
}

/** Whether a cue that was learned or written for a field speaks for a choice, or the label that one names is not at it. */
export type OwnCues = "none" | "hold" | "fail";

export function ownCuesFor({ leaf }: Picked, { cues }: Choice, prompt: Prompt, defaults: Prompt): OwnCues {
  const changes = changesIn(prompt)(defaults)(leaf);
  if (cues.some((cue) => (changes.get(cue) ?? 0) > 0)) return "hold";
  return [...changes].some(([cue, by]) => by > 0 && isAboutName(cue)) ? "fail" : "none";
}

export function goesByWord(feature: string): boolean {
  return /\p{L}\p{L}/u.test(parseFeature(feature)?.term ?? "");
}

/** Whether the page calls a value what the cues do. Any other was chosen only for where it stands or how it looks. */
export function isNamed({ resembling, leaf }: Picked, { cues, candidate: { span } }: Choice): boolean {
  // In "Supplier Services Ltd" the first word is no label.
  if (leaf.field.type === "text" && !startsNaturally(span.phrases[0], span.start)) return false;
  return cues.some((cue) => (isAboutName(cue) && !resembling.has(cue)) || cue === is.groupHeading);
}

const namedCount = (group: readonly Picked[]) =>
  group.filter((one) => one.choices.some((choice) => choice && isNamed(one, choice))).length;
const isEmpty = ({ choices }: Picked) => !choices.some(Boolean);

/**
 * On a layout that the cues were not learned from, the defaults take over where they find more, but never by a label
 * that the prompt has learned to distrust. A list goes as a whole.
 */
export function withFallback(
  learned: readonly Picked[][],
  usual: readonly Picked[][],
  prompt: Prompt,
  defaults: Prompt,
): Picked[][] {
  const isDistrusted = ({ leaf, choices }: Picked) =>
    choices.some((choice) =>
      choice?.cues.some((cue) => isAboutName(cue) && (changesIn(prompt)(defaults)(leaf).get(cue) ?? 0) < 0),
    );
  const better = (own: Picked[], other: Picked[]) =>
    own.every(isEmpty) || (namedCount(other) > namedCount(own) && !other.some(isDistrusted)) ? other : own;
  return learned.map((group, index) => {
    const other = usual[index] ?? group;
    if (group[0]?.leaf.list !== null) return better(group, other);
    return group.flatMap((one, place) => better([one], other.slice(place, place + 1)));
  });
}

/** Whether a list has rows, in a table with a column that gave no value. */
function hasSpareColumn(group: readonly Picked[]): boolean {
  const found = group.filter((one) => !isEmpty(one));
  const line = found[0]?.choices.find(Boolean)?.candidate.span.phrases[0].line;
  return line !== undefined && (rowByLine(line.parsed).get(line)?.grid.columns.length ?? 0) > found.length;
}

/** The declared fields that came out empty and are more likely missed: too many, critical, or a column that may be there. */
export function likelyMissed(fields: Fields, groups: readonly Picked[][]): Leaf[] {
  const declared = leavesOf(fields).filter(({ field }) => !field.synonyms);
  const filled = new Set(
    groups
      .flat()
      .filter((one) => !isEmpty(one))
      .map(({ leaf }) => leaf),
  );
  const empty = declared.filter((leaf) => !filled.has(leaf));
  if (empty.length >= USUAL_EMPTY_SHARE * declared.length) return empty;
  const inWideTables = new Set(groups.filter(hasSpareColumn).flatMap((group) => group.map(({ leaf }) => leaf)));
  return empty.filter((leaf) => leaf.field.critical || (isInRow(leaf) && inWideTables.has(leaf)));
}
