import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PDFName, rgb } from "pdf-lib";
import sharp from "sharp";
import { afterAll, expect, test } from "vitest";
import { SetupError } from "../../../../pipeline/base/errors.ts";
import { findLanguages } from "../../../../pipeline/read/ocr/languages.ts";
import { pageImage } from "../../../../pipeline/read/page-image.ts";
import { closeReaders } from "../../../../pipeline/read/read.ts";
import { scratch } from "../../../support/scratch.ts";
import { cellsOf, drawReceipt, pdfOf, RECEIPT, read, readCells, scanOf } from "../files.ts";

const scan = await scanOf();
afterAll(closeReaders);

test.each([
  ["png", 0],
  ["jpeg", 90],
  ["webp", 180],
  ["tiff", 270],
])("a %s turned by %i is read upright", async (type, angle) => {
  const { format, pages } = await read(await sharp(scan).rotate(angle).toFormat(type).toBuffer());
  expect([format, cellsOf(pages[0])]).toEqual(["image", RECEIPT]);
  expect(pages[0]).toMatchObject({ width: 800, height: 600, origin: "ocr" });
  expect(pages[0].quality).toBeGreaterThan(0.8);
  expect(pages[0].lines[3].cells[1].left).toBeCloseTo(600, -1);
});

test.each([
  ["tilted", (image) => image.rotate(5, { background: "white" })],
  ["faded", (image) => image.linear(0.3, 150)],
  ["light on dark", (image) => image.negate({ alpha: false })],
])("a %s scan is read", async (_, spoil) => {
  expect(await readCells(await spoil(sharp(scan)).toBuffer())).toEqual(RECEIPT);
});

test("a ruled table with a dark header is read", async () => {
  const table = await scanOf((tools) => {
    tools.page.drawRectangle({ x: 30, y: 238, width: 330, height: 22, color: rgb(0.1, 0.2, 0.4) });
    tools.write("Description", 40, 244, { size: 14, color: rgb(1, 1, 1) });
    for (const y of [142, 166, 190])
      tools.page.drawRectangle({ x: 30, y, width: 330, height: 24, borderColor: rgb(0, 0, 0) });
    drawReceipt(tools);
  });
  expect(await readCells(table)).toEqual([["Description"], ...RECEIPT]);
});

test("each page of a TIFF is read", async () => {
  const second = await scanOf(({ write }) => write("Second page", 40, 200, { size: 14 }));
  const tiff = await sharp([scan, second], { join: { animated: true } })
    .tiff()
    .toBuffer();
  expect((await read(tiff)).pages.map(cellsOf)).toEqual([RECEIPT, [["Second page"]]]);
  expect(await pageImage(tiff, 3)).toBeNull();
});

test("a photo's picture follows its EXIF orientation", async () => {
  const photo = await sharp(scan).rotate(270).withMetadata({ orientation: 6 }).jpeg().toBuffer();
  expect(await sharp(await pageImage(photo, 1)).metadata()).toMatchObject({ width: 800, height: 600 });
});

test("only the scanned page of a PDF goes to OCR, even with a stamp on it", async () => {
  const mixed = await pdfOf(drawReceipt, async ({ page, pdf, write }) => {
    page.drawImage(await pdf.embedPng(scan), { width: 400, height: 300 });
    write("Received", 40, 40, { size: 14 });
  });
  const { pages } = await read(mixed);
  expect(pages.map((page) => [page.origin, page.width, cellsOf(page)])).toEqual([
    ["text", 400, RECEIPT],
    ["ocr", 400, [...RECEIPT, ["Received"]]],
  ]);
});

test("a garbled text layer goes to OCR", async () => {
  const garbled = await pdfOf(async (tools) => {
    drawReceipt(tools);
    await tools.font.embed();
    const { context } = tools.pdf;
    const map = context.register(context.stream("begincmap 1 beginbfrange <21> <7e> <e021> endbfrange endcmap"));
    context.lookup(tools.font.ref).set(PDFName.of("ToUnicode"), map);
  });
  const [page] = (await read(garbled)).pages;
  expect([page.origin, cellsOf(page)]).toEqual(["ocr", RECEIPT]);
});

test("languages come from the workspace's packages, and a missing or torn one is a setup error", async () => {
  const packageOf = (code, model) => ({
    [`node_modules/@tesseract.js-data/${code}/package.json`]: "{}",
    [`node_modules/@tesseract.js-data/${code}/4.0.0/${code}.traineddata.gz`]: model,
  });
  const resolveFrom = scratch({
    ...packageOf("own", readFileSync(findLanguages({})[0].path)),
    ...packageOf("torn", "x"),
  });
  const readIn = (...ocrLanguages) => read(scan, "a.png", { ocrLanguages, resolveFrom });
  expect(cellsOf((await readIn("own", "eng")).pages[0])).toEqual(RECEIPT);
  await expect(readIn("absent")).rejects.toThrow("npm install @tesseract.js-data/absent");
  await expect(readIn("torn")).rejects.toThrow(SetupError);
});

test("OCR prints nothing, and lets the process end by itself", () => {
  const reader = new URL("../../../../pipeline/read/read.ts", import.meta.url);
  const script = `import { readFileSync } from "node:fs"; import { readDocument } from "${reader}";
    await readDocument("a.png", readFileSync(new URL("a.png", import.meta.url)));`;
  const folder = scratch({ "a.png": scan, "read.mjs": script });
  const result = spawnSync(process.execPath, ["--import", "tsx", join(folder, "read.mjs")], {
    encoding: "utf8",
    timeout: 60_000,
  });
  expect(result).toMatchObject({ status: 0, stdout: "", stderr: "" });
});
