import { isDeepStrictEqual } from "node:util";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { type PromptFiles, parsePrompt, promptPath } from "../../harness/prompts/prompt-files.ts";
import { type Block, literal, type Text } from "../../harness/text/blocks.ts";
import { counted, someOf } from "../../harness/text/figures.ts";
import { own } from "../../pipeline/base/own.ts";
import { parseCue } from "../../pipeline/prompts/cues.ts";
import type { Guide, Prompt } from "../../pipeline/prompts/prompt.ts";
import type { Revision } from "../gate/gate.ts";
import { withOwnGuides } from "../search/own-guides.ts";

const missingFrom = (others: readonly string[] = [], items: readonly string[] = []) =>
  items.filter((item) => !others.includes(item));

/** A model may have written it. Only a sentence that can hold no link, mention or markup is set as ordinary text. */
const sentence = (text: string): Text => (/^\p{L}[\p{L}\d _,;'()]*\.?$/u.test(text) ? text : literal(text));

function guideChange(before: Guide, after: Guide): [Text, Text] {
  const cuesOf = (guide: Guide) => new Map((guide.cues ?? []).map(parseCue).map((cue) => [cue.feature, cue.weight]));
  const [old, next] = [cuesOf(before), cuesOf(after)];
  const added = [...next].filter(([feature]) => !old.has(feature));
  const reweighted = [...next].filter(([feature, weight]) => (old.get(feature) ?? weight) !== weight);
  const synonyms = missingFrom(before.synonyms, after.synonyms);
  const some = ({ length }: readonly unknown[], noun: string, verb: string) =>
    length > 0 && `${counted(length, noun)} ${verb}`;
  const parts = [
    some(added, "cue", "added"),
    some(missingFrom([...next.keys()], [...old.keys()]), "cue", "removed"),
    some(reweighted, "weight", "changed"),
    some(synonyms, "synonym", "added"),
    some(missingFrom(after.synonyms, before.synonyms), "synonym", "removed"),
    before.note !== after.note && (after.note ? "note rewritten" : "note deleted"),
    before.type !== after.type && `type set to ${after.type ?? "be inferred"}`,
    before.rename !== after.rename && "renamed",
    Boolean(before.drop) !== Boolean(after.drop) && (after.drop ? "dropped" : "kept"),
  ];
  const strongest = added.sort((a, b) => b[1] - a[1]).slice(0, 2);
  const highlights = [
    ...(before.note !== after.note && after.note ? [after.note] : []),
    ...strongest.map(([feature, weight]) => (weight < 0 ? `not ${feature}` : feature)),
    ...synonyms,
  ];
  return [parts.filter(Boolean).join(", "), someOf(highlights, 3)];
}

/** What a revision does to its prompt, field by field. */
export function revisionBlocks(revision: Revision, dataset: Dataset, baseline: PromptFiles): Block[] {
  const { prompt: name, text, changes } = revision;
  const [old, next] = [baseline[name].prompt, parsePrompt(text, name).prompt];
  const guidesOf = (prompt: Prompt) => (name === "extract" ? withOwnGuides(prompt, dataset.fields) : prompt).fields;
  const [before, after] = [guidesOf(old), guidesOf(next)];
  const rows: Text[][] = Object.keys({ ...after, ...before }).flatMap((field) => {
    const [change, examples] = guideChange(own(before, field) ?? {}, own(after, field) ?? {});
    return change ? [[literal(field), change, examples]] : [];
  });
  if (old.instructions !== next.instructions) {
    const lines = missingFrom(old.instructions.split("\n"), next.instructions.split("\n")).filter(Boolean);
    rows.push(["instructions", "edited", someOf(lines, 2)]);
  }
  if (!isDeepStrictEqual(old.examples, next.examples))
    rows.push(["worked examples", next.examples?.length ? "changed: the file holds document text" : "removed", ""]);
  const origin = !baseline[name].isDefault
    ? ""
    : ". The file is new, and takes the place of the default prompt, from which it differs like this";
  return [
    { paragraph: [literal(promptPath(dataset.name, name)), `, version ${old.version} to ${next.version}${origin}:`] },
    { list: changes.map(sentence) },
    { header: ["field", "change", "for example"], rows, left: 3 },
  ];
}
