import { expect, test } from "vitest";
import { applyEdit } from "../../../optimizer/search/edit.ts";
import { sentencesOf } from "../../../optimizer/search/sentences.ts";
import { promptSchema } from "../../../pipeline/prompts/prompt.ts";
import { SLIP_FIELDS } from "../../support/datasets.ts";

const owed = { note: "Old.", cues: ["first"] };
const prompt = promptSchema.parse({ format: 1, instructions: "One.\nTwo. Or\nthree.\n", fields: { owed } });

test.each([
  [{ remove: "One." }, { instructions: "Two. Or\nthree.\n" }],
  [{ remove: "Or three." }, { instructions: "One.\nTwo.\n" }],
  [{ remove: "wo." }, {}],
  [{ add: "Keep {it}, $& all." }, { instructions: "One.\nTwo. Or\nthree.\nKeep {it}, $& all.\n" }],
  [{ add: "Or three." }, {}],
  [{ field: "shop", remove: "Old." }, { fields: { owed: { cues: ["first"] } } }],
  [{ field: "owed", add: "New." }, { fields: { owed: { ...owed, note: "Old.\nNew." } } }],
  [{ field: "owed", cue: "next", remove: "first" }, { fields: { owed: { ...owed, cues: ["next"] } } }],
])("%j changes only what it names", (parts, changed) => {
  expect(applyEdit("extract", prompt, { field: null, ...parts }, SLIP_FIELDS)).toEqual({ ...prompt, ...changed });
});

test.each([
  ["Take the last. Skip tips.", ["Take the last.", "Skip tips."]],
  ["Keep endings, e.g. Ltd. or Inc. Never drop them.", ["Keep endings, e.g. Ltd. or Inc. Never drop them."]],
  ["A tip is extra. It is never the total.", ["A tip is extra. It is never the total."]],
])("the sentences of %j each make sense alone", (text, sentences) => {
  expect(sentencesOf(text)).toEqual(sentences);
});
