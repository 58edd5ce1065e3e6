import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PDFDocument } from "pdf-lib";
import { z } from "zod";
import { listFiles } from "../../harness/files/files.ts";
import { packagedPath } from "../../harness/files/installation.ts";
import type { Block } from "../../harness/text/blocks.ts";
import { pageImage } from "../../pipeline/read/page-image.ts";
import { cleanEnvironment, inScratch, measure, PAWL, ratioText, secondsText } from "./measure.ts";

const SCANS = 16;
const PAGES = [20, 500] as const;
/** A7, in points. Kept all at once, 500 such pictures would still take over 2 GB. */
const CARD: [number, number] = [298, 210];

/** Pictures of the synthetic invoices' first pages. */
async function makeScans(): Promise<Uint8Array[]> {
  const folder = packagedPath("datasets", "invoices", "documents");
  const pdfs = listFiles(folder)
    .filter((name) => name.endsWith(".pdf"))
    .slice(0, SCANS);
  return (await Promise.all(pdfs.map((name) => pageImage(readFileSync(join(folder, name)), 1)))).filter(
    (scan) => scan !== null,
  );
}

/** A scanned PDF with a few words on each page, so that drawing its pages weighs more than reading them. */
async function scannedPdf(pages: number): Promise<Uint8Array> {
  const original = await PDFDocument.create();
  original.addPage(CARD).drawText("Delivery note 4471", { x: 30, y: 150, size: 18 });
  const pdf = await PDFDocument.create();
  const picture = await pdf.embedJpg(Uint8Array.from((await pageImage(await original.save(), 1)) ?? []));
  for (let page = 0; page < pages; page++) pdf.addPage(CARD).drawImage(picture, { width: CARD[0], height: CARD[1] });
  return pdf.save();
}

/** The slowest answer to /health: of an idle server, and of one that is reading the scans. */
async function healthWhileReading(home: string, scans: Uint8Array[]): Promise<[idle: number, busy: number]> {
  const server = spawn(process.execPath, [PAWL, "serve", "--port", "0"], {
    cwd: home,
    env: cleanEnvironment(),
    stdio: ["ignore", "ignore", "pipe"],
  });
  try {
    const [url] = /http:\S+/.exec(String(await once(server.stderr, "data"))) ?? [];
    const slowest = async (goesOn: (probes: number) => Promise<boolean>) => {
      const times: number[] = [];
      while (await goesOn(times.length)) {
        const start = performance.now();
        await (await fetch(`${url}/health`)).text();
        times.push(performance.now() - start);
        await sleep(50);
      }
      return Math.max(...times.slice(1));
    };
    const finish = async (files: Uint8Array[]) => {
      const body = new FormData();
      for (const [index, bytes] of files.entries()) body.append("files", new Blob([Buffer.from(bytes)]), `${index}`);
      const { id } = z
        .object({ id: z.string() })
        .parse(await (await fetch(`${url}/api/extractions`, { method: "POST", body })).json());
      const statusOf = async () =>
        z.object({ status: z.string() }).parse(await (await fetch(`${url}/api/extractions/${id}`)).json()).status;
      return slowest(async (probes) => probes < 5000 && ["queued", "running"].includes(await statusOf()));
    };
    // The first job loads the pipeline's code, which is no part of reading.
    await finish([Buffer.from("Total: 1")]);
    return [await slowest(async (probes) => probes < 40), await finish(scans)];
  } finally {
    server.kill("SIGKILL");
  }
}

export async function run(): Promise<Block[]> {
  const scans = await makeScans();
  const batch = await inScratch((home) => {
    mkdirSync(join(home, "scans"));
    for (const [index, scan] of scans.entries()) writeFileSync(join(home, "scans", `${index}.jpg`), scan);
    return measure(home, [PAWL, "extract", "scans", "--out", "out"], {}, true);
  });
  const peakFor = (pages: number) =>
    inScratch(async (home) => {
      writeFileSync(join(home, "scan.pdf"), await scannedPdf(pages));
      return (await measure(home, [PAWL, "read", "scan.pdf"], {}, true)).megabytes;
    });
  const [short, long] = [await peakFor(PAGES[0]), await peakFor(PAGES[1])];
  const [idle, busy] = await inScratch((home) => healthWhileReading(home, scans));
  const rows = [
    [
      `${SCANS} scans on ${availableParallelism()} cores`,
      "its processor time, as on one core",
      secondsText(batch.seconds),
      secondsText(batch.cpuSeconds),
      ratioText(batch.seconds, batch.cpuSeconds),
    ],
    [
      `peak memory, a scanned PDF of ${PAGES[1]} pages`,
      `one of ${PAGES[0]} pages`,
      `${Math.round(long)} MB`,
      `${Math.round(short)} MB`,
      ratioText(long, short),
    ],
    [
      "the slowest /health while reading those scans",
      "an idle server",
      `${Math.round(busy)} ms`,
      `${Math.round(idle)} ms`,
      ratioText(busy, idle),
    ],
  ];
  return [{ header: ["what", "against", "Pawl", "baseline", "ratio"], rows, left: 2 }];
}
