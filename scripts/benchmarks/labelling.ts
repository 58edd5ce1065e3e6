import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import type { Page } from "playwright-core";
import { findDataset, loadDataset } from "../../harness/datasets/dataset.ts";
import { differingFields } from "../../harness/datasets/label-doubts.ts";
import type { Dataset, LabelledDocument } from "../../harness/datasets/labelled.ts";
import { packagedPath } from "../../harness/files/installation.ts";
import { readingFor } from "../../harness/runner/runner.ts";
import type { Block } from "../../harness/text/blocks.ts";
import { openWorkspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { occurrencesOf } from "../../pipeline/locate/locate.ts";
import { parseDocument } from "../../pipeline/locate/parsed-document.ts";
import { load } from "../../pipeline/read/input.ts";
import type { Document } from "../../pipeline/read/page/document.ts";
import { closeReaders } from "../../pipeline/read/read.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import type { Source } from "../../pipeline/records/record.ts";
import { valueAt } from "../../pipeline/records/record.ts";
import { keysAreClose, valueKey } from "../../pipeline/values/compare.ts";
import { parseValue, scalarText } from "../../pipeline/values/parse.ts";
import { launchChromium } from "./chromium.ts";

const CLI = packagedPath("dist", "scripts", "cli", "main.js");

/** Plays a person who knows the right values, and takes the cheapest way to each. Gives the clicks and keys that it used. */
async function label(page: Page, dataset: Dataset, labelled: LabelledDocument, document: Document): Promise<number> {
  const parsed = parseDocument(document, dataset.locale);
  let [actions, shownPage] = [0, 1];
  for (const { name, field, keys } of leavesOf(dataset.fields)) {
    const wanted = valueAt(labelled.label.values, keys);
    const input = page.getByLabel(name, { exact: true });
    const isWanted = (text: string) => {
      const value = text ? parseValue(field, text, "en-US") : null;
      return value === null || typeof wanted === "object"
        ? value === wanted
        : value !== undefined && keysAreClose(field, valueKey(field, value), valueKey(field, wanted));
    };
    const isDone = async () => isWanted(await input.inputValue());
    if (labelled.label.unscored.includes(name) || (await isDone())) continue;

    const offered = page.getByRole("group", { name: `Values for ${name}`, exact: true }).getByRole("button");
    const place = (await offered.locator("span").allTextContents()).findIndex(isWanted);
    actions++;
    if (place >= 0) {
      await offered.nth(place).click();
      continue;
    }
    await input.click();
    const [found] = typeof wanted === "object" ? [] : occurrencesOf(parsed, field, wanted);
    if (found) {
      shownPage = Number(/(\d+) of/.exec(await page.locator(".viewer header").innerText())?.[1] ?? shownPage);
      for (; shownPage !== found.source.page; actions++) {
        await page.getByRole("button", { name: shownPage < found.source.page ? "Next page" : "Previous page" }).click();
        shownPage += shownPage < found.source.page ? 1 : -1;
      }
      await dragOver(page, found.source.box);
      actions++;
      if (await isDone()) continue;
      await input.click();
      actions++;
    }
    const text = typeof wanted === "object" ? "" : scalarText(wanted);
    await input.fill(text);
    // Selecting what is there, and then each character.
    actions += 1 + Math.max(1, text.length);
  }
  await page.keyboard.press("Control+Enter");
  return actions + 1;
}

async function dragOver(page: Page, [left, top, right, bottom]: Source["box"]): Promise<void> {
  const sheet = page.locator(".pointing");
  const { width = 0, height = 0 } = (await sheet.boundingBox()) ?? {};
  const inset = Math.min(0.002, (right - left) / 4);
  const at = (x: number, y: number) => ({ position: { x: x * width, y: y * height } });
  await sheet.hover(at(left + inset, top + (bottom - top) / 3));
  await page.mouse.down();
  await sheet.hover(at(right - inset, bottom - (bottom - top) / 3));
  await page.mouse.up();
}

/** Labels some of a dataset's documents afresh in Chromium, from an empty workspace. */
export async function run(args: string[]): Promise<Block[]> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { documents: { type: "string", default: "30" }, skip: { type: "string", default: "0" } },
  });
  if (!positionals[0])
    throw new SetupError("Give the folder of a labelled dataset: npm run bench -- labelling DATASET");
  const home = mkdtempSync(join(tmpdir(), "pawl-labelling-"));
  const workspace = openWorkspace(home);
  const dataset = loadDataset(findDataset(workspace, resolve(positionals[0])));
  if (leavesOf(dataset.fields).some(({ list }) => list !== null))
    throw new SetupError(`${dataset.name} has a list, which this does not label.`);
  const chosen = dataset.documents.slice(Number(values.skip)).slice(0, Number(values.documents));
  for (const { file, path } of chosen) if (path) cpSync(path, join(home, "inbox", file));
  const fields = leavesOf(dataset.fields)
    .map(({ name, field }) => `${name}:${field.type}`)
    .join();
  const create = ["dataset", "new", "fresh", "--from", "inbox", "--fields", fields, "--locale", dataset.locale];
  spawnSync(process.execPath, [CLI, ...create], { cwd: home, stdio: ["ignore", "ignore", "inherit"] });

  const server = spawn(process.execPath, [CLI, "serve", "--port", "0"], {
    cwd: home,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const browser = await launchChromium();
  try {
    const url = /http\S+/.exec(String(await once(server.stderr, "data")))?.[0];
    const page = await browser.newPage({ viewport: { width: 1500, height: 950 } });
    await page.goto(`${url}/#/review`);
    await page.getByLabel("Your name").fill("benchmark");
    const { read } = readingFor(workspace);
    const [actions, waits]: [number[], number[]] = [[], []];
    for (let left = await page.locator("[aria-label=Queue] a").count(); left > 0; left--) {
      const start = performance.now();
      await page.getByText(`${left} waiting`, { exact: true }).waitFor();
      await page.locator(".pointing").waitFor();
      waits.push((performance.now() - start) / 1000);
      const file = await page.locator("[aria-label=Queue] [aria-current=true]").getAttribute("title");
      const labelled = chosen.find((one) => one.file === file) as LabelledDocument;
      actions.push(await label(page, dataset, labelled, await read(await load(labelled))));
    }
    await page.getByText("0 waiting", { exact: true }).waitFor();
    const saved = loadDataset(findDataset(workspace, "fresh")).documents;
    const isRight = ({ file, label }: LabelledDocument) => {
      const truth = chosen.find((one) => one.file === file)?.label;
      return (
        truth && differingFields(dataset, truth.values, label.values).every((name) => truth.unscored.includes(name))
      );
    };
    const mean = (some: number[]) => (some.reduce((sum, one) => sum + one, 0) / some.length).toFixed(1);
    const third = Math.ceil(actions.length / 3);
    return [
      {
        paragraph: `${dataset.name}: ${saved.filter(isRight).length} of ${actions.length} labels were saved right, in ${new Set(saved.map(({ group }) => group)).size} groups.`,
      },
      {
        header: [
          "clicks and keys a document",
          "in the first third",
          "in the last",
          "seconds until the next draft",
          "at most",
        ],
        rows: [
          [
            mean(actions),
            mean(actions.slice(0, third)),
            mean(actions.slice(-third)),
            mean(waits),
            Math.max(...waits).toFixed(1),
          ],
        ],
      },
    ];
  } finally {
    await browser.close();
    // It may still be learning from the last label, and writing to the folder.
    if (server.kill()) await once(server, "exit");
    await closeReaders();
    rmSync(home, { recursive: true, force: true });
  }
}
