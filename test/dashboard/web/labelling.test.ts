import { join } from "node:path";
import { expect } from "vitest";
import { card, expectText, useBrowser } from "../../support/browser.ts";
import { pawl, readJsonLines } from "../../support/cli.ts";
import { columns } from "../../support/layout.ts";
import { scratch } from "../../support/scratch.ts";
import { serve } from "../../support/server.ts";

const { browserTest, open } = useBrowser();

const slip = (number) =>
  `Marlow Glass\n\nDocket 77${number}      Handled by Rowan Ashgrove Partners today\nDeposit     1${number}.00\nPayable     4${number}.50\n\n` +
  columns([14, -6, -8], ["Goods", "Count", "Worth"], ["Clear pane", 2, "30.00"], ["Putty", 1, `1${number}.50`]);

async function labelling(fields) {
  const home = scratch({ "pawl.yaml": "", "inbox/a.txt": slip(1), "inbox/b.txt": slip(2) });
  await pawl(home, ["dataset", "new", "slips", "--from", "inbox", "--fields", fields]);
  const { url } = await serve(home);
  const page = await open(url);
  await expectText(page.locator("main"), "Label 2 documents");
  await page.getByRole("link", { name: "Open the queue" }).click();
  await page.getByLabel("Your name").fill("test");
  await page.keyboard.press("Enter");
  const boxOf = async (text) => {
    const { x, y, width, height } = await page.locator(".sheet text", { hasText: text }).boundingBox();
    return (share) => [x + share * width, y + height / 2];
  };
  const labels = () => readJsonLines(join(home, "datasets/slips/labels.jsonl"));
  const expectValue = (name) => expect.poll(() => page.getByLabel(name, { exact: true }).inputValue());
  return { page, url, boxOf, labels, expectValue };
}

browserTest("values and a list are filled by pointing at the page", async () => {
  const { page, boxOf, labels } = await labelling("serial:id,agent,owed:money,parts.what,parts.sum:money");
  await page.mouse.click(...(await boxOf("Docket"))(0.9));
  const agent = await boxOf("Handled by");
  await page.mouse.move(...agent(0.3));
  await page.mouse.down();
  await page.mouse.move(...agent(0.6));
  await page.mouse.up();
  for (const text of ["41.50", "Putty", "30.00"]) await page.mouse.click(...(await boxOf(text))(0.5));
  await page.keyboard.press("a");
  await expectText(page.locator("main"), "1 waiting");
  const parts = [
    { what: "Clear pane", sum: 30 },
    { what: "Putty", sum: 11.5 },
  ];
  expect(labels()).toEqual([
    { file: "a.txt", group: "Marlow Glass", values: { serial: "771", agent: "Rowan Ashgrove", owed: 41.5, parts } },
  ]);
});

browserTest("the keyboard alone will do, the next draft has learned, and a saved label can be mended", async () => {
  const { page, url, labels, expectValue } = await labelling("owed:money,remark");
  const offered = await page.getByRole("group", { name: "Values for owed" }).locator("span").allTextContents();
  await page.keyboard.press(String(offered.indexOf("41.5") + 1));
  await page.keyboard.press("Enter");
  await page.keyboard.type("Not printed");
  await expectText(card(page, "To check"), "remark is not in the document");
  await page.getByLabel("Group", { exact: true }).fill("glass");
  await page.keyboard.press("Control+Enter");

  await expectValue("owed").toBe("42.5");
  expect(await page.getByLabel("Group", { exact: true }).inputValue()).toBe("glass");
  expect(await page.locator("main").innerText()).not.toContain("Every rule holds");
  await page.keyboard.press("a");
  await expectText(page.locator("main"), "Label more of slips");

  await page.goto(`${url}/#/labels`);
  await expectText(page.locator("main"), /of which 1 may be wrong.*remark is not in the document/);
  for (const key of ["ArrowUp", "0", "a"]) await page.keyboard.press(key);
  await expectText(page.locator("main"), "a.txt was saved");
  expect(labels().map(({ values }) => values)).toEqual([41.5, 42.5].map((owed) => ({ owed, remark: null })));
});
