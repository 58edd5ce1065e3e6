import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { enqueue } from "../../../harness/store/reviews.ts";
import { withStorage } from "../../../harness/store/storage.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { pdfOf } from "../../pipeline/read/files.ts";
import { card, expectText, useBrowser } from "../../support/browser.ts";
import { pawl, pawlJson } from "../../support/cli.ts";
import { datasetFiles } from "../../support/datasets.ts";
import { extractNotes, NOTE_FIELDS, notesWorkspace, recordsIn, SMUDGED_NOTE, WHOLE_NOTE } from "../../support/notes.ts";
import { scratch } from "../../support/scratch.ts";
import { serve } from "../../support/server.ts";

const { browserTest, open } = useBrowser();

const textFile = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

async function openReview(url, options) {
  const page = await open(`${url}/#/review`, options);
  await page.getByLabel("Your name").fill("Dana");
  await page.keyboard.press("Escape");
  return page;
}

browserTest("documents are corrected, passed over, rejected and approved from the keyboard", async () => {
  const home = notesWorkspace({ "inbox/torn.txt": "Vendor: Cask\n", "inbox/worn.txt": "Vendor: Dune\n" });
  await extractNotes(home);
  const { url, json } = await serve(home);
  const order = (await json("/api/reviews")).items.map(({ file }) => file);
  const page = await openReview(url);
  const total = page.getByLabel("total", { exact: true });
  const expectOpen = async (file) => {
    await expectText(page.locator("[aria-label=Queue] [aria-current=true]"), file);
    const vendor = { "smudged.txt": "Bolt", "torn.txt": "Cask", "worn.txt": "Dune" }[file];
    await expect.poll(() => page.getByLabel("vendor", { exact: true }).inputValue()).toBe(vendor);
  };

  await expectText(card(page, "To check"), "total is required");
  expect(await total.getAttribute("aria-invalid")).toBe("true");
  await page.keyboard.press("c");
  await page.keyboard.type("rare");
  await expectText(card(page, "To check"), "total cannot be read as money");
  await total.fill("1,207.20");
  await expectText(page.locator("main"), /reads as 1207.2.*total is not in the document/);
  await page.keyboard.press("Control+Enter");

  await expectOpen(order[1]);
  await page.keyboard.press("n");
  await expectOpen(order[2]);
  await page.keyboard.press("r");
  await expectText(page.locator("main"), "Rejecting is final");
  await page.keyboard.press("r");
  await expectOpen(order[1]);
  await page.keyboard.press("a");
  await expectText(page.locator("main"), "Nothing waits for review");
  const records = recordsIn(home);
  expect(order.map((file) => [records[file].status, records[file].values.total])).toEqual([
    ["accepted", 1207.2],
    ["accepted", null],
    ["failed", null],
  ]);
});

browserTest("rows are added and removed, and a broken rule is overruled only on purpose", async () => {
  const fields = { ...NOTE_FIELDS, items: { type: "list", fields: { amount: { type: "money" } } } };
  const home = notesWorkspace({}, { fields, rules: [{ equation: "total = sum(items.amount)" }] });
  await extractNotes(home);
  const page = await openReview((await serve(home)).url, { expected: /status of 422/ });
  await page.getByRole("link", { name: "smudged.txt" }).click();
  await expectText(card(page, "To check"), "total is required");
  await page.getByLabel("total", { exact: true }).fill("9");
  for (const [index, amount] of ["1", "2", "3"].entries()) {
    await page.getByRole("button", { name: "Add a row", exact: true }).click();
    await page.getByLabel(`items[${index + 1}].amount`, { exact: true }).fill(amount);
  }
  await page.getByRole("button", { name: "Remove items row 2" }).click();
  await expectText(card(page, "To check"), "does not hold");
  await page.getByRole("button", { name: "Save correction" }).click();
  await page.getByRole("button", { name: "save anyway" }).click();
  await expectText(page.locator("main"), "smudged.txt was corrected");
  expect(recordsIn(home)["smudged.txt"].values).toEqual({
    vendor: "Bolt",
    total: 9,
    items: [{ amount: 1 }, { amount: 3 }],
  });
});

browserTest("a question is answered beside its passages", async () => {
  const home = notesWorkspace();
  const question = {
    id: "abcd1234",
    kind: "question",
    sha256: "",
    file: "Who pays?",
    dataset: null,
    dataset_folder: null,
  };
  const problems = [{ kind: "passage", message: "terms.txt, page 1: The buyer pays." }];
  await withStorage(openWorkspace(home), async (storage) =>
    enqueue(await storage.store(), { ...question, thread: null, problems }),
  );
  const page = await openReview((await serve(home)).url);
  await expectText(card(page, "What was found"), "The buyer pays.");
  await page.keyboard.press("c");
  await page.keyboard.type("The buyer");
  const sent = page.waitForRequest("**/api/reviews/abcd1234");
  await page.keyboard.press("Control+Enter");
  expect((await sent).postDataJSON()).toEqual({ by: "Dana", values: { answer: "The buyer" } });
  await expectText(page.locator("main"), "Nothing waits for review");
});

browserTest("a scored question shows its text and what was cited, in place of a page", async () => {
  const asked = { question: "What is the notice period?", answer: "30 days", file: "terms.txt" };
  const home = scratch({
    "pawl.yaml": "format: 1\n",
    "datasets/terms/dataset.yaml": "format: 1\n",
    "datasets/terms/questions.jsonl": JSON.stringify(asked),
    "datasets/terms/documents/terms.txt": "The notice period is 30 days.\n",
  });
  await pawlJson(home, ["eval", "terms"]);
  const page = await open(`${(await serve(home)).url}/#/documents`);
  await card(page, "Documents").getByRole("link").click();
  await expectText(card(page, "Question"), /What is the notice period\?.*terms.txt, page 1/);
});

browserTest("behind a token, files are uploaded, downloaded, pictured and monitored", async () => {
  const { url } = await serve(notesWorkspace(), { PAWL_TOKEN: "open-sesame" });
  const page = await open(`${url}/#/extract`, { expected: /status of 401/ });
  for (const token of ["wrong", "open-sesame"]) {
    await page.getByLabel("Token").fill(token);
    await page.keyboard.press("Enter");
    if (token === "wrong") await expectText(page.getByRole("alert"), "did not accept that token");
  }
  await page.getByLabel("Read as").selectOption("notes");
  const pdf = {
    name: "blank.pdf",
    mimeType: "application/pdf",
    buffer: Buffer.from(await pdfOf(({ write }) => write("Vendor: Elm", 40, 200))),
  };
  await page.getByLabel("Files to extract").setInputFiles([textFile("whole.txt", WHOLE_NOTE), pdf]);
  await expectText(card(page, "overview.csv"), "whole.txt Acme 12.5");

  const downloaded = async (name) => {
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByLabel(`Download ${name}`).click()]);
    return readFileSync(await download.path(), "utf8");
  };
  expect(await downloaded("overview.csv")).toContain("whole.txt,Acme,12.5");
  const records = JSON.parse(await downloaded("records.json"));
  expect(records.find(({ file }) => file === "whole.txt").values).toEqual({ vendor: "Acme", total: 12.5 });

  await card(page, "Records").getByRole("link", { name: "Review" }).click();
  await expect
    .poll(() => page.getByAltText("Page 1").evaluate((image) => image.naturalWidth), { timeout: 30_000 })
    .toBe(2000);
  await page.getByRole("link", { name: "Health" }).click();
  await expectText(card(page, "notes"), "documents 2 failed 0% sent to review 50%");
});

browserTest("a dropped file is extracted", async () => {
  const page = await open(`${(await serve(notesWorkspace())).url}/#/extract?as=notes`);
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "dropped.txt"));
    return transfer;
  }, SMUDGED_NOTE);
  await page.locator(".drop").dispatchEvent("drop", { dataTransfer });
  await expectText(card(page, "Records"), /dropped.txt notes review total is required/);
});

browserTest("markup in a document, its name and its label stays text", async () => {
  const markup = "<img src=x onerror=alert(1)> & <script>alert(2)</script>";
  const file = "<b>odd #1 & 100%.txt";
  const text = `Vendor: ${markup}\nTotal: illegible\n`;
  const home = scratch({
    "pawl.yaml": "format: 1\n",
    ...datasetFiles("notes", { fields: NOTE_FIELDS }, [{ file, text, values: { vendor: `<i>${markup}`, total: 1 } }]),
  });
  await pawl(home, ["extract", "datasets/notes/documents", "--as", "notes", "--out", "out"]);
  await pawlJson(home, ["eval"]);
  await pawl(home, ["report", "--out", "report", "--values"]);
  const { url } = await serve(home);
  const expectOnlyText = async (page) => {
    await expect.poll(async () => (await page.locator(".sheet text").allTextContents()).join()).toContain(markup);
    expect(await page.locator("main :is(img, script, i)").count()).toBe(0);
    await expectText(page.locator("main"), file);
  };
  for (const address of [`${url}/`, `file://${join(home, "report/index.html")}`]) {
    const page = await open(`${address}#/documents`);
    await page.getByRole("link", { name: file }).click();
    await expectText(card(page, "Values"), `<i>${markup}`);
    await expectOnlyText(page);
  }
  await expectOnlyText(await open(`${url}/#/review`));
});

browserTest("every view of an empty workspace names the command to run", async () => {
  const { url } = await serve(notesWorkspace());
  const page = await open(url);
  const commands = {
    Overview: "pawl dataset new notes",
    Compare: "pawl improve notes",
    Documents: "pawl eval",
    Optimization: "pawl improve notes",
    Review: "pawl extract",
    Extract: "pawl extract",
    Health: "pawl extract",
  };
  for (const [name, command] of Object.entries(commands)) {
    await page.getByRole("link", { name, exact: true }).click();
    await expect.poll(() => page.title()).toBe(`${name} · Pawl`);
    await expectText(page.locator(".command"), command);
  }
});
