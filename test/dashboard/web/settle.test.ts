import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { card, expectText, useBrowser } from "../../support/browser.ts";
import { pawl, pawlJson } from "../../support/cli.ts";
import { datasetFiles, SLIP_FIELDS, slips } from "../../support/datasets.ts";
import { scratch } from "../../support/scratch.ts";
import { serve } from "../../support/server.ts";
import { UNLABELLED, unprovenWorkspace } from "../../support/settling.ts";

const { browserTest, open } = useBrowser();

browserTest(
  "a candidate is settled on stored documents with one key an answer, and the server writes no prompt",
  async () => {
    const home = scratch(unprovenWorkspace(UNLABELLED.slice(0, 14)));
    await pawl(home, ["improve"]);
    await pawl(home, ["extract", "inbox", "--as", "slips", "--out", "out"]);
    const page = await open(`${(await serve(home)).url}/#/optimization`);
    await page.getByRole("link", { name: "Settle it" }).click();
    await page.getByRole("button", { name: "Find questions" }).click();
    await page.getByLabel("Your name").fill("tester");
    await page.keyboard.press("Escape");
    const question = card(page, "Question");
    const rightKey = async () =>
      (await question.locator(".datum").first().textContent()).includes("none") ? "2" : "1";
    await expect.poll(() => page.locator(".highlight[data-tag]").getAttribute("data-tag")).toBe(await rightKey());

    await page.keyboard.press("n");
    await expectText(page.locator("main"), "1 answer, of about");
    const next = await question.locator("header .note").textContent();
    await page.keyboard.press("b");
    await expect.poll(() => question.locator("header .note").textContent()).not.toBe(next);
    for (let count = 1; count <= 8; count++) {
      const file = await question.locator("header .note").textContent();
      await expect.poll(() => question.locator(".choices > button:enabled").count()).toBe(3);
      await page.keyboard.press(await rightKey());
      await expect.poll(() => page.locator("main").textContent()).not.toContain(file);
    }
    await expectText(page.locator("main"), /improved.*better on 8 and worse on 0.*pawl settle slips --pr/);
    for (const [key, ending] of [
      [async () => "n", /^8 answers, of about/],
      [rightKey, /^8 answers$/],
    ]) {
      await page.keyboard.press("b");
      await expect.poll(() => question.locator(".choices > button:enabled").count()).toBe(3);
      await page.keyboard.press(await key());
      await expectText(page.getByRole("status"), ending);
    }
    expect(existsSync(join(home, "prompts"))).toBe(false);
    expect((await pawlJson(home, ["settle", "slips"])).changed).toEqual(["prompts/slips/extract.yaml"]);
  },
);

browserTest("the overview headlines the test split's score, and not one that train has a part in", async () => {
  const documents = slips().map((one) => (one.split === "test" ? one : { ...one, values: { shop: one.values.shop } }));
  const home = scratch(datasetFiles("slips", { fields: SLIP_FIELDS }, documents));
  expect((await pawlJson(home, ["eval"])).scores.extraction).toBeCloseTo(0.833);
  const page = await open((await serve(home)).url);
  await expectText(card(page, "slips"), /scores of the 8 in the test split.*extraction 0.667/);
});
