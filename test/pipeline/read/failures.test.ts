import { crc32, gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import sharp from "sharp";
import { expect, test } from "vitest";
import { LIMITS } from "../../../pipeline/read/bytes/limits.ts";
import { docxOf, drawReceipt, pdfOf, read, scanOf, zipOf } from "./files.ts";

const OLE = Buffer.from("d0cf11e0a1b11ae1", "hex");
const blankImage = () =>
  sharp({ create: { width: 60, height: 60, channels: 3, background: "white" } })
    .png()
    .toBuffer();

function lockedPdf() {
  return pdfOf(({ pdf: { context } }) => {
    const key = "k".repeat(32);
    context.trailerInfo.Encrypt = context.register(
      context.obj({ Filter: "Standard", V: 1, R: 2, P: -4, O: key, U: key }),
    );
  });
}

async function imageClaiming(side) {
  const png = await blankImage();
  png.writeUInt32BE(side, 16);
  png.writeUInt32BE(side, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return png;
}

function archiveClaiming(size) {
  const zip = Buffer.from(zipSync({ "a.xml": Buffer.from("<a/>") }, { level: 0 }));
  zip.writeUInt32LE(size, zip.indexOf("PK\x01\x02") + 24);
  return zip;
}

test.each([
  ["empty", "is empty", () => ""],
  ["empty", "blank space", () => "\ufeff \r\n"],
  ["locked", "PDF needs a password", lockedPdf],
  ["locked", "Office file needs a password", () => Buffer.concat([OLE, Buffer.from("EncryptedPackage", "utf16le")])],
  ["damaged", "PDF is damaged", async () => (await pdfOf(drawReceipt)).subarray(0, 300)],
  ["damaged", "image is damaged", async () => (await scanOf()).subarray(0, 3000)],
  ["damaged", "ZIP file is damaged", () => docxOf("").subarray(0, 200)],
  ["damaged", "XML is damaged", () => '<?xml version="1.0"?><Bill><Total>12'],
  ["damaged", "line 2: a quote", () => 'a,b\n"1,2\n'],
  ["unsupported", "older Office", () => OLE],
  ["unsupported", "ZIP archive", () => zipOf({ "a.txt": "a" })],
  ["unsupported", "OpenDocument", () => zipOf({ "content.xml": "<a/>" })],
  ["unsupported", "compressed archive", () => gzipSync("a")],
  ["unsupported", "HEIC", () => "\0\0\0\x18ftypheic"],
  ["unsupported", "RTF", () => "{\\rtf1 Total}"],
  ["unsupported", "not in a format", () => "\0\0\0\x01Bud1"],
  ["no-text", "scan it again", blankImage],
  ["no-text", "no text was found", () => pdfOf(() => {})],
  ["no-text", "save it as PDF", () => docxOf("<w:p/>")],
  ["too-large", "limit is 200 MB", () => new Uint8Array(LIMITS.bytes + 1)],
  ["too-large", "21 MB of text", () => Buffer.alloc(LIMITS.textBytes + 1, "a")],
  ["too-large", "2,001 pages", () => pdfOf(...Array(LIMITS.pages + 1).fill(() => {}))],
  ["too-large", "2,001 pages", () => "a\f".repeat(LIMITS.pages + 1), "a.txt"],
  ["too-large", "20000 × 20000 pixels", () => imageClaiming(20_000)],
  ["too-large", "once unpacked", () => archiveClaiming(LIMITS.unpackedBytes + 1)],
  ["too-large", "too many words", () => "a ".repeat(LIMITS.words + 1)],
  ["too-large", "nested too deeply", () => "<div>".repeat(LIMITS.nesting + 1)],
])("%s: %s", async (kind, detail, make, file = "in/a.csv") => {
  await expect(read(await make(), file)).rejects.toMatchObject({
    name: "DocumentError",
    file,
    kind,
    detail: expect.stringContaining(detail),
  });
});
