import { once } from "node:events";
import { appendFileSync, cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, onTestFinished } from "vitest";
import { card, expectText, useBrowser } from "../../support/browser.ts";
import { pawl, pawlJson } from "../../support/cli.ts";
import { datasetFiles, SLIP_FIELDS, slips, slipWorkspace } from "../../support/datasets.ts";
import { modelWorkspace, slipModel } from "../../support/model-runs.ts";
import { modelServer } from "../../support/model-server.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";
import { serve } from "../../support/server.ts";

const { browserTest, open } = useBrowser();

const template = mkdtempSync(join(tmpdir(), "pawl-test-"));
afterAll(() => rmSync(template, { recursive: true, force: true }));
let made;

/** A copy of a workspace in which `improve` has taught the prompt where the amount owed stands. */
async function improved() {
  made ??= (async () => {
    writeFiles(template, slipWorkspace());
    const first = await pawlJson(template, ["eval"]);
    expect((await pawlJson(template, ["improve", "slips"])).verdict).toBe("improved");
    return { first, second: await pawlJson(template, ["eval"]) };
  })();
  const runs = await made;
  const home = scratch();
  cpSync(template, home, { recursive: true });
  return { home, ...runs };
}

function editJson(path, change) {
  writeFileSync(path, JSON.stringify(change(JSON.parse(readFileSync(path, "utf8")))));
}

const reportAt = (home) => pathToFileURL(join(home, "report/index.html")).href;

browserTest("two versions are compared with the figures of pawl compare, down to a document", async () => {
  const { home } = await improved();
  const { fields, better } = await pawlJson(home, ["compare", "extract@1", "extract@2"]);
  const page = await open(`${(await serve(home)).url}/#/compare`);

  await expectText(card(page, "Verdict"), /improved.*The gain is proven/);
  await expectText(card(page, "Prompt").locator(".added"), /PAYABLE/);
  const { before, after, interval } = fields.owed;
  const [change, low, high] = [after - before, ...interval].map((value) => `+${value.toFixed(3)}`);
  const figures = `owed ${before.toFixed(3)} 1.000 ${change} ${low === high ? "no spread" : `${low} to ${high}`}`;
  await expectText(card(page, "Fields"), figures);
  await expectText(card(page, "Better").locator("header"), `Better ${better.length}`);
  await expectText(card(page, "Fields by version"), `owed ${before.toFixed(3)} 1.000`);

  await card(page, "Better").getByRole("link").first().click();
  await expectText(card(page, "Values"), "2 of 2 right");
  await page.getByRole("button", { name: "owed", exact: true }).click();
  expect(await page.getByLabel("The source of owed").getAttribute("aria-pressed")).toBe("true");
  await expectText(card(page, "Trace"), /read.*extract.*validate/);
  await page.getByRole("button", { name: "before" }).click();
  await expectText(card(page, "Findings"), "owed should be");
});

browserTest("runs on other labels or another engine carry a warning, and an unscored version its diff", async () => {
  const { home, first } = await improved();
  const test = await pawlJson(home, ["eval", "--split", "test"]);
  editJson(join(home, ".pawl/runs", test.run, "run.json"), (run) => ({ ...run, engine: "openai", model: "small" }));
  const prompt = join(home, "prompts/slips/extract.yaml");
  writeFileSync(
    prompt,
    readFileSync(prompt, "utf8").replace("version: 2", "version: 3").replace("Copy each", "<b>Copy</b>"),
  );
  const { url } = await serve(home);
  const page = await open(`${url}/#/compare?dataset=slips&a=${first.run}&b=${test.run}`);
  await expectText(page.locator(".notice"), /from layout to openai \(small\).*8 documents, with 12 left out/);
  await expectText(card(page, "Verdict"), "not judged by the gate");

  await page.goto(`${url}/#/compare?dataset=slips&a=extract@2&b=extract@3`);
  await expectText(page.locator("main"), /<b>Copy<\/b>.*No run has used extract v3.*pawl eval slips/);
});

browserTest("runs on either side of a new field are compared on the others, as pawl compare does", async () => {
  const { home, first } = await improved();
  writeFiles(home, datasetFiles("slips", { fields: { ...SLIP_FIELDS, tip: { type: "money" } } }, slips()));
  const { run } = await pawlJson(home, ["eval"]);
  const { fields, leftOutFields } = await pawlJson(home, ["compare", first.run, run]);
  expect(leftOutFields).toEqual(["tip"]);
  const page = await open(`${(await serve(home)).url}/#/compare?dataset=slips&a=${first.run}&b=${run}`);
  await expectText(page.locator(".notice"), "only extraction is compared, without tip.");
  await expectText(card(page, "Fields"), `owed ${fields.owed.before.toFixed(3)} 1.000`);
});

browserTest("the overview marks a changed prompt and flags a regression", async () => {
  const { home } = await improved();
  await pawl(home, ["prompts", "restore", "slips/extract@1"]);
  await pawl(home, ["eval", "--against", "last-good"]);
  const page = await open((await serve(home)).url);
  await expectText(
    card(page, "slips"),
    /regression.*3 runs, 1 flagged.*owed fell from 1.000.*extract went from version 2 to 3/,
  );
  const chart = page.getByRole("img", { name: "extraction over 3 runs" });
  await expect.poll(() => chart.locator("text").allTextContents()).toEqual(expect.arrayContaining(["P"]));
  const { width } = await chart.boundingBox();
  await chart.hover({ position: { x: width - 14, y: 50 } });
  await page.waitForTimeout(100);
  await chart.click({ position: { x: width - 15, y: 50 } });
  await expectText(card(page, "Verdict"), "The loss is more than chance would give");
});

browserTest("a report opens from disk, and shows values only when asked to", async () => {
  const { home, second } = await improved();
  const [search] = readdirSync(join(home, ".pawl/improvements"));
  const pullRequest = "https://github.example/acme/docs/pull/12";
  editJson(join(home, ".pawl/improvements", search), (stored) => ({ ...stored, pullRequest }));
  await pawl(home, ["report", "--out", "report"]);
  const page = await open(`${reportAt(home)}#/optimization`);
  await expectText(card(page, "Edits to extract"), /1 of 1 kept.*owed kept.*PAYABLE.*Mistake: no value. 8 0/);
  await expectText(card(page, "Rounds of extract"), /baseline.*on 4 dev documents/i);
  expect(await page.getByRole("link", { name: "Pull request 12" }).getAttribute("href")).toBe(pullRequest);
  await page.getByRole("link", { name: "Compare with the baseline" }).click();
  await card(page, "Better").getByRole("link").first().click();
  await expectText(page.locator("main"), /does not hold the document's values.*--values/);
  await page.goto(`${reportAt(home)}#/review`);
  await expectText(page.locator("main"), "pawl serve");

  await pawl(home, ["report", "--out", "report", "--values"]);
  const other = await open(`${reportAt(home)}#/document?run=${second.run}&file=slip-0.txt`);
  await expectText(card(other, "Values"), "shop KAKAKA GOODS KAKAKA GOODS");
  expect(await other.locator(".sheet text").allTextContents()).toContain("Payable");
});

browserTest("a report works under a subpath, in a narrow dark window", async () => {
  const { home, second } = await improved();
  await pawl(home, ["report", "--out", "report", "--values"]);
  const host = createServer(({ url }, reply) => {
    const name = new URL(url, "http://pages").pathname.replace("/team/docs/", "") || "index.html";
    reply.setHeader(
      "content-type",
      { js: "text/javascript", css: "text/css", html: "text/html" }[name.split(".").at(-1)],
    );
    reply.end(readFileSync(join(home, "report", name)));
  });
  await once(host.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void host.close());
  const url = `http://127.0.0.1:${host.address().port}/team/docs/`;
  const page = await open(url, { viewport: { width: 360, height: 700 }, colorScheme: "dark" });
  const views = { overview: "2 runs", compare: "Better", documents: "slip-0.txt", optimization: "winner" };
  for (const [route, text] of [...Object.entries(views), [`document?run=${second.run}&file=slip-1.txt`, "Trace"]]) {
    await page.goto(`${url}#/${route}`);
    await expectText(page.locator("main"), text);
    expect([route, await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([route, 360]);
  }
  const ground = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await ground()).toBe("rgb(17, 19, 22)");
  await page.getByRole("button", { name: "Switch between light and dark" }).press("Enter");
  await expect.poll(ground).toBe("rgb(246, 246, 244)");
});

browserTest("a run with other scores and prompts, and no values, shows like any other", async () => {
  const { home, first, second } = await improved();
  for (const [{ run: id }, answer] of [
    [first, 0],
    [second, 1],
  ]) {
    const folder = join(home, ".pawl/runs", id);
    for (const name of ["outputs.jsonl", "details.json", "prompts"]) rmSync(join(folder, name), { recursive: true });
    const scores = { answer, retrieval: 1 };
    const line = { file: "q1", group: "g", split: "test", label: "l", status: "accepted", failure: null };
    writeFiles(folder, { "prompts/answer.yaml": `format: 1\ninstructions: try ${answer}\n`, "scores.jsonl": "" });
    appendFileSync(
      join(folder, "scores.jsonl"),
      JSON.stringify({ ...line, counts: {}, scores, confidences: [], mistakes: {} }),
    );
    editJson(join(folder, "run.json"), (run) => ({
      ...run,
      dataset: "asked",
      heldOut: null,
      prompts: { answer: { version: answer + 1, hash: `${answer}`.repeat(16), change: "" } },
      summary: { ...run.summary, scores, intervals: {}, fields: {}, documentsRight: null },
    }));
  }
  const page = await open((await serve(home)).url);
  await expectText(card(page, "asked"), /answer 1.000 \+1.000.*retrieval 1.000.*answer went from version 1 to 2/);
  await card(page, "asked").getByRole("link", { name: "Compare" }).click();
  await expectText(page.locator("main"), /answer went from 0.000 to 1.000.*answer.yaml.*try 1/);
  await card(page, "Better").getByRole("link", { name: "q1" }).click();
  await expectText(page.locator("main"), "values are not here");
});

browserTest("models are plotted against their cost, and those that nothing beats on both are marked", async () => {
  const model = await modelServer((asked) => slipModel(asked, asked.body.model === "small" ? ["extract"] : []));
  const prices = Object.fromEntries(
    Object.entries({ large: 10, small: 1, dear: 30 }).map(([name, input]) => [name, { input, output: 0 }]),
  );
  const home = scratch(modelWorkspace({ settings: { prices } }));
  await pawl(home, ["eval", "--models", "large,dear,small"], model.env);
  const page = await open(`${(await serve(home, model.env)).url}/#/compare`);
  const plot = card(page, "Score against cost");
  await expectText(
    plot,
    /small .* 0.500 .* 1 .* nothing beats it on both large .* 10 .* nothing beats it on both dear .* 30 [^a-l]*$/,
  );
  await expect.poll(() => plot.locator("circle").count()).toBe(3);
  await expectText(card(page, "Verdict"), /cost of a document × 0.0333 0.03 .*0.001 .* m?s/i);
});
