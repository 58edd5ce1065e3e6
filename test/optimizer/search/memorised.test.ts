import { expect, onTestFinished, test } from "vitest";
import { findDataset, loadDataset } from "../../../harness/datasets/dataset.ts";
import { loadPrompts } from "../../../harness/prompts/prompt-files.ts";
import { openRunner } from "../../../harness/runner/runner.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { prepareSearch } from "../../../optimizer/search/prepare-search.ts";
import { datasetFiles, SLIP_FIELDS, slips } from "../../support/datasets.ts";
import { scratch } from "../../support/scratch.ts";

async function checkFor(documents, fields = SLIP_FIELDS) {
  const workspace = openWorkspace(scratch(datasetFiles("slips", { fields }, documents)));
  const runner = await openRunner(workspace, { warn() {} });
  onTestFinished(() => runner.close());
  const dataset = loadDataset(findDataset(workspace, "slips"));
  const settings = workspace.settings.improve;
  return prepareSearch(runner, dataset, loadPrompts(workspace, "slips"), { settings }).memorisation();
}

test("memorised means a label's value or a rare term, and a field with few values is exempt", async () => {
  const documents = slips().map((one, index) => {
    const currency = index ? "EUR" : "CHF";
    const words = [index < 2 && "Twiceword", index < 3 && "Thriceword", currency].filter(Boolean);
    return { ...one, text: `${one.text}${words.join("\n")}\n`, values: { ...one.values, currency } };
  });
  const memory = await checkFor(documents, { ...SLIP_FIELDS, currency: { type: "text" } });
  const inGuide = (guide) =>
    memory.inPrompt({ instructions: "", fields: {} }, { instructions: "", fields: { owed: guide } })?.reason ?? null;
  const rare = "a term found in fewer than 3 groups";
  expect(inGuide({ cues: ["after the label THRICEWORD", "after the label CHF"] })).toBeNull();
  expect(inGuide({ note: "It is the amount left to pay, in CHF or EUR, with 2 decimals." })).toBeNull();
  expect(inGuide({ cues: ["not after the label TWICEWORD (weight 3)"] })).toBe(rare);
  expect(inGuide({ synonyms: ["twiceword"] })).toBe(rare);
  expect(inGuide({ note: 'Look beside "Twiceword".' })).toBe(rare);
  expect(inGuide({ cues: [`after the label ${documents[1].values.shop}`] })).toBe("a label's value of shop");
  expect(inGuide({ note: `For ${documents[9].values.shop.toLowerCase()}, look left.` })).toBe(
    "a label's value of shop",
  );
  expect(inGuide({ note: "Such as 23.25." })).toBe("a label's value of owed");
});

test("a short amount in a cue is memorised too, though the engine reads only its shape", async () => {
  const memory = await checkFor(slips());
  const withCue = (cue) =>
    memory.inPrompt({ instructions: "", fields: {} }, { instructions: "", fields: { owed: { cues: [cue] } } })
      ?.reason ?? null;
  expect(withCue("right after 23.25")).toBe("a label's value of owed");
  expect(["right after 9.99", "within the first 3 lines"].map(withCue)).toEqual([null, null]);
});

test.each([
  ["each keep to one group", (index) => `G${index % 2}`, {}],
  ["are sensitive", (index) => `G${index}`, { sensitive: true }],
])("a few values that %s are not exempt", async (_, groupOf, traits) => {
  const documents = slips().map((one, index) => {
    const shop = index % 2 ? "Kalo" : "Mirex";
    return { ...one, group: groupOf(index), text: `${one.text}${shop}\n`, values: { ...one.values, shop } };
  });
  const memory = await checkFor(documents, { ...SLIP_FIELDS, shop: { type: "text", ...traits } });
  expect(memory.inTerm("KALO").reason).toBe("a label's value of shop");
});

test("general notes pass, however rare their words, and names do not, in any case", async () => {
  const shops = ["Norvane Supplies Ltd", "Quillfort Inc.", "Harbour Light Bakery LLC", "Target", "Ostrowski & Sons"];
  const documents = slips().map((one, index) => {
    const shop = shops[index] ?? one.values.shop;
    const text = `${one.text.replace(one.values.shop, shop)}${index ? "" : "Tip    2.00\nGratuity: none\n"}`;
    return { ...one, text, values: { ...one.values, shop } };
  });
  const memory = await checkFor(documents);
  const sound = [
    "Keep the legal form, such as Ltd, Inc., LLC or GmbH.",
    'A line labelled "Tip" or "Gratuity" is never the total.',
    "The target is the seller, and not a light heading about supplies.",
    "Dates like DD/MM/YYYY have the day first.",
  ];
  expect(sound.filter((note) => memory.inProse(note))).toEqual([]);
  const named = [
    "for norvane and quillfort, look left",
    "As at harbour light.",
    "Slips of Target differ.",
    "ostrowski is last",
  ];
  expect(named.map((note) => memory.inProse(note)?.term)).toEqual(["NORVANE", "HARBOUR LIGHT", "TARGET", "OSTROWSKI"]);
});
