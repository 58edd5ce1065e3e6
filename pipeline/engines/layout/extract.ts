import { parseDocument, sourceAt } from "../../locate/parsed-document.ts";
import type { Prompt } from "../../prompts/prompt.ts";
import type { Document } from "../../read/page/document.ts";
import { absent } from "../../records/extracted-values.ts";
import type { Fields, Leaf } from "../../records/fields.ts";
import type { ExtractedValue, Path } from "../../records/record.ts";
import { leafName, pathIn } from "../../records/record.ts";
import { isUnsettled } from "../../values/evidence.ts";
import type { Picked } from "./choose.ts";
import { choose } from "./choose.ts";
import { doubtAbout } from "./doubts.ts";
import { GUESS, knowledgeOf, likelyMissed, ownCuesFor, withFallback } from "./guessing.ts";
import type { Choice } from "./rank.ts";
import { spanBox } from "./structure/spans.ts";
import { doubtAboutTotal } from "./total-doubts.ts";

const CUES_IN_REASON = 3;

function extractedValueOf(picked: Picked, choice: Choice, path: Path, doubt: string | null): ExtractedValue {
  const { span, value } = choice.candidate;
  const [{ line }] = span.phrases;
  const reason = `It is ${choice.cues.slice(0, CUES_IN_REASON).join(", ")}.`;
  return {
    path,
    value: span.text,
    normalized_value: value,
    reason: doubt ? `${reason} ${doubt}` : reason,
    confidence: doubt ? Math.min(GUESS, choice.confidence) : choice.confidence,
    source: sourceAt(line.page, spanBox(span), span.text),
    ...((span.isUnclear || isUnsettled(picked.leaf.field, span.text, line.parsed.locale)) && { ambiguous: true }),
  };
}

/** `defaults` is Pawl's own prompt. With it, the engine can tell when it is guessing. */
export function extractByLayout(
  document: Document,
  fields: Fields,
  prompt: Prompt,
  locale: string,
  defaults?: Prompt,
): ExtractedValue[] {
  const parsed = parseDocument(document, locale);
  const own = choose(parsed, fields, prompt);
  const knowledge = defaults ? knowledgeOf(own.flat(), prompt, defaults) : "layout";
  const groups =
    defaults && knowledge === "others" ? withFallback(own, choose(parsed, fields, defaults), prompt, defaults) : own;
  const missed = knowledge === "none" || knowledge === "others" ? likelyMissed(fields, groups) : [];
  const doubted = defaults && doubtAboutTotal(groups.flat(), prompt, defaults);
  const doubtOf = (picked: Picked, choice: Choice) =>
    choice === doubted?.choice
      ? doubted.why
      : doubtAbout(picked, choice, knowledge, defaults ? ownCuesFor(picked, choice, prompt, defaults) : "hold");
  const values = groups.flatMap((group) =>
    [...(group[0]?.choices.keys() ?? [])].flatMap((row) =>
      group.map((picked) => {
        const { leaf, choices, hasCandidates } = picked;
        const [choice, path] = [choices[row], pathIn(leaf, [row])];
        if (choice) return extractedValueOf(picked, choice, path, doubtOf(picked, choice));
        return absent(
          path,
          hasCandidates ? "Nothing stands where the cues point." : `Nothing here reads as ${leaf.field.type}.`,
        );
      }),
    ),
  );
  return missed.length ? withMissed(values, missed) : values;
}

/** Puts the doubt on the first empty value of each field. A list with no rows has none, and then the rest bears it. */
function withMissed(values: readonly ExtractedValue[], missed: readonly Leaf[]): ExtractedValue[] {
  const names = new Set(missed.map(({ name }) => name));
  const marked = values.map((one) => (names.delete(leafName(one.path)) ? { ...one, ambiguous: true } : one));
  if (names.size < missed.length) return marked;
  const doubt = `But no cue was learned for this layout, and ${missed.length} of the fields came out empty.`;
  return values.map((one) =>
    one.confidence > GUESS ? { ...one, reason: `${one.reason} ${doubt}`, confidence: GUESS } : one,
  );
}
