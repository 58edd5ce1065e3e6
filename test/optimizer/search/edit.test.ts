import { expect, test } from "vitest";
import { applyEdit } from "../../../optimizer/proposers/edit.ts";
import { promptSchema } from "../../../pipeline/prompts/prompt.ts";
import { SLIP_FIELDS } from "../../support/datasets.ts";
import { edit } from "../../support/model-runs.ts";

const owed = { note: "Old.", cues: ["first"] };
const prompt = promptSchema.parse({ format: 1, instructions: "One.\nTwo.\n", fields: { owed } });

test.each([
  [{ old_instruction: "One." }, { instructions: "Two.\n" }],
  [{ old_instruction: "One.", new_instruction: "Keep\n{it}." }, { instructions: "Keep {it}.\nTwo.\n" }],
  [{ new_instruction: "Three.", note: "" }, { instructions: "One.\nTwo.\nThree.\n" }],
  [{ field: "owed", note: "" }, { fields: { owed: { cues: ["first"] } } }],
  [{ field: "owed", add_cues: ["next"], remove_cues: ["first"] }, { fields: { owed: { ...owed, cues: ["next"] } } }],
  [{ field: "owed", note: "", remove_cues: ["first"] }, { fields: {} }],
])("%j changes only what it names", (parts, changed) => {
  expect(applyEdit("extract", prompt, edit(parts), SLIP_FIELDS)).toEqual({ ...prompt, ...changed });
});
