import { expect, test } from "vitest";
import { pawlJson } from "../../support/cli.ts";
import { modelWorkspace, slipModel } from "../../support/model-runs.ts";
import { modelServer } from "../../support/model-server.ts";
import { scratch } from "../../support/scratch.ts";

async function evaluated(files, options) {
  const server = await modelServer(slipModel);
  const run = await pawlJson(scratch({ ...modelWorkspace(options), ...files }), ["eval", "slips"], server.env);
  return { run, requests: server.requests };
}

test("the three scores take at most 12 calls beyond one for each document", async () => {
  const { run, requests } = await evaluated({}, { sizes: { train: 20, dev: 10, test: 10 } });
  expect(run.scores).toEqual({ schema: 1, extraction: 1, csv: 1 });
  expect(requests.length).toBeLessThanOrEqual(run.documents + 12);
});

test.each([
  ["default", false],
  ["slips", true],
])("cues in prompts/%s reach a model: %s", async (folder, isSent) => {
  const prompt = { format: 1, fields: { owed: { note: "What is left.", cues: ["after the label PAYABLE"] } } };
  const { requests } = await evaluated({ [`prompts/${folder}/extract.yaml`]: JSON.stringify(prompt) });
  const { system } = requests.find((one) => one.system.includes("What is left."));
  expect(system.includes("PAYABLE")).toBe(isSent);
});

test("a prompt file replaces any of Pawl's own sentences", async () => {
  const prompt = { format: 1, wording: { normalized: "We are in {locale}, {unknown}." } };
  const { requests } = await evaluated({ "prompts/slips/extract.yaml": JSON.stringify(prompt) });
  const { system } = requests.find((one) => one.schema.properties.owed);
  expect(system).toContain("We are in en-US, {unknown}.");
  expect(system).not.toContain("YYYY-MM-DD");
});
