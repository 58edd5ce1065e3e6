import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync } from "node:fs";
import { loadavg } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import type { BrowserContext } from "playwright-core";
import { packagedPath } from "../../harness/files/installation.ts";
import { percentile } from "../../harness/runs/per-document.ts";
import { listRuns, readScores } from "../../harness/runs/run-files.ts";
import type { Block } from "../../harness/text/blocks.ts";
import { openWorkspace } from "../../harness/workspace/workspace.ts";
import { launchChromium } from "./chromium.ts";
import { addHistory, DOCUMENTS, RUNS } from "./dashboard-history.ts";
import { inScratch, PAWL } from "./measure.ts";

const REPEATS = 3;
const DATASET = "invoices";
/** Lets a new tab, and a new server, finish starting. */
const SETTLE_MS = 1500;
/** Nothing of the user's own may choose another engine or database, or ask for a token. */
const ENV = { PATH: process.env.PATH };

/** A view is open when `shows` is on the page. */
interface View {
  name: string;
  route: string;
  shows: string;
  isLiveOnly?: boolean;
}

function viewsOf([a, b]: [string, string], file: string): View[] {
  const compare = `compare?dataset=${DATASET}&a=${a}&b=${b}`;
  const document = `document?run=${b}&file=${file}`;
  return [
    { name: "Overview", route: "overview", shows: ".chart svg" },
    { name: "Compare", route: compare, shows: "[aria-label=Better] tbody tr" },
    {
      name: "Compare, until its last interval",
      route: compare,
      shows: "main:has(.whisker):not(:has([aria-busy=true]))",
    },
    { name: "Documents", route: `documents?dataset=${DATASET}&run=${b}`, shows: "td.name a" },
    { name: "Document", route: document, shows: "[aria-label=Values], [aria-label=Cells]" },
    { name: "Document, with its picture", route: document, shows: ".sheet img", isLiveOnly: true },
    { name: "Optimization", route: "optimization", shows: ".chart svg" },
    { name: "Review", route: "review", shows: ".entry", isLiveOnly: true },
    { name: "Extract", route: "extract", shows: ".drop", isLiveOnly: true },
    { name: "Health", route: "health", shows: ".tile", isLiveOnly: true },
  ];
}

/** From the start of navigation to the frame after the one that drew it, in a new tab with nothing cached. */
async function timeToOpen(browser: BrowserContext, address: string, { route, shows }: View): Promise<number> {
  const page = await browser.newPage();
  await (await browser.newCDPSession(page)).send("Network.clearBrowserCache");
  await page.addInitScript(`window.opened = new Promise((resolve) => {
    const look = () => requestAnimationFrame(
      document.querySelector(${JSON.stringify(shows)}) ? () => resolve(performance.now()) : look);
    look();
    setTimeout(() => resolve(Infinity), 60000);
  });`);
  await sleep(SETTLE_MS);
  await page.goto(`${address}#/${route}`);
  const milliseconds = Number(await page.evaluate("window.opened"));
  await page.close();
  return milliseconds;
}

async function medianTime(browser: BrowserContext, address: string, view: View): Promise<number> {
  const times = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) times.push(await timeToOpen(browser, address, view));
  return percentile(times, 0.5);
}

async function serving<T>(cwd: string, use: (address: string) => Promise<T>): Promise<T> {
  const server = spawn(process.execPath, [PAWL, "serve", "--port", "0"], { cwd, env: ENV });
  const exited = once(server, "exit");
  try {
    for await (const line of createInterface(server.stderr)) {
      const address = /http:\/\/[\d.:]+/.exec(line)?.[0];
      if (address) return await use(`${address}/`);
    }
    throw new Error("pawl serve did not start");
  } finally {
    server.kill();
    await exited;
  }
}

async function measure(browser: BrowserContext, home: string): Promise<Block[]> {
  const pawl = (...args: string[]) =>
    execFileSync(process.execPath, [PAWL, ...args], { cwd: home, env: ENV, stdio: "pipe" });
  cpSync(packagedPath("datasets", DATASET), join(home, "datasets", DATASET), { recursive: true });
  pawl("extract", `datasets/${DATASET}/documents`, "--as", DATASET, "--out", "out");
  for (const command of ["eval", "improve", "eval"]) pawl(command, DATASET);
  const workspace = openWorkspace(home, ENV);
  const fewRuns = listRuns(workspace);
  const [before, after] = fewRuns.filter(({ run }) => run.kind === "eval");
  const file = after && readScores(after).findLast((one) => one.file.endsWith(".pdf"))?.file;
  if (!before || !after || !file) throw new Error("The sample runs were not stored");

  const baseline: number[] = [];
  await serving(home, async (address) => {
    for (const view of viewsOf([before.run.id, after.run.id], file))
      baseline.push(await medianTime(browser, address, view));
  });
  const views = viewsOf(addHistory(workspace, before, after), file);
  pawl("report", "--out", "report");
  const report = pathToFileURL(join(home, "report/index.html")).href;
  const rows = [];
  for (const [index, view] of views.entries()) {
    const served = await serving(home, async (address) => [
      await timeToOpen(browser, address, view),
      await medianTime(browser, address, view),
    ]);
    const times = [baseline[index], ...served, view.isLiveOnly ? undefined : await medianTime(browser, report, view)];
    rows.push([view.name, ...times.map((time) => time?.toFixed(0) ?? "-")]);
  }
  return [
    { heading: "The dashboard" },
    {
      paragraph: `Milliseconds from navigation until a view is drawn, in a new tab of Chromium ${browser.browser()?.version()} with nothing cached; the median of ${REPEATS}, but for the one first request to a server that has just started. The baseline is ${fewRuns.length} runs of up to ${after.run.summary.documents} synthetic invoices. The year repeats them as ${RUNS} runs with a search each night, and its views open the two runs that have ${DOCUMENTS.toLocaleString("en-US")} documents, each in a group of its own. The load average at the end was ${loadavg()[0]?.toFixed(1)}.`,
    },
    { header: ["view", "baseline", "a year, first", "a year", "a year, from disk"], rows },
  ];
}

export async function run(): Promise<Block[]> {
  const browser = await launchChromium();
  try {
    const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
    // As on anyone's desk, the browser has a window open already.
    await context.newPage();
    return await inScratch((home) => measure(context, home));
  } finally {
    await browser.close();
  }
}
