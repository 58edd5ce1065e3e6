import { Unreadable } from "./unreadable.ts";

export type Container = "pdf" | "image" | "zip" | "email" | "text";

const OLE = "d0cf11e0a1b11ae1";
/** Patterns over the first bytes in hexadecimal: PNG, JPEG, TIFF and BigTIFF, GIF, WebP, AVIF. */
const IMAGE = /^(89504e47|ffd8ff|49492[ab]00|4d4d002[ab]|474946383[79]61|52494646.{8}57454250|.{8}6674797061766966)/;
const REFUSED: [signature: RegExp, detail: string][] = [
  [/^.{8}66747970(686569|6d696631)/, "HEIC photos are not read. Save it as JPEG or PNG."],
  [/^424d.{8}00000000/, "BMP images are not read. Save it as PNG."],
  [/^7b5c727466/, "RTF files are not read. Save it as DOCX or PDF."],
  [/^(1f8b08|377abcaf|526172211a)/, "it is a compressed archive. Unpack it, and give Pawl the files inside."],
];

/** A letter that merely opens with "From:" and "To:" has none of the headers that only mail programs write. */
function isEmail(start: string): boolean {
  const [headers = ""] =
    /^(?:\xef\xbb\xbf)?(?:From .*\r?\n)?(?:[!-9;-~]+:.*\r?\n(?:[ \t].*\r?\n)*)+(?=\r?\n)/.exec(start) ?? [];
  return (
    /^(?:\xef\xbb\xbf)?From:/im.test(headers) &&
    /^(?:MIME-Version|Message-ID|Return-Path|Content-Type):/im.test(headers)
  );
}

/** What kind of file the bytes are, by their signature. Throws for the formats that are known and not read. */
export function containerOf(bytes: Uint8Array): Container {
  if (bytes.length === 0) throw new Unreadable("empty", "the file is empty. Download or export it again.");
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const signature = buffer.toString("hex", 0, 16);
  if (IMAGE.test(signature)) return "image";
  if (/^504b0(304|506)/.test(signature)) return "zip";
  if (signature.startsWith(OLE)) throw compoundFileFailure(buffer);
  const refusal = REFUSED.find(([pattern]) => pattern.test(signature));
  if (refusal) throw new Unreadable("unsupported", refusal[1]);
  if (isEmail(buffer.toString("latin1", 0, 65_536))) return "email";
  // Mail and web servers leave a few lines above the header, but a text may also merely mention it.
  return /^%PDF-|%PDF-\d\.\d[\s\S]*\d \d+ obj/.test(buffer.toString("latin1", 0, 2048)) ? "pdf" : "text";
}

/** A guess, without opening the file, that it needs OCR: a picture, or a PDF that has nowhere to name a font. */
export function looksScanned(bytes: Uint8Array): boolean {
  const container = containerOf(bytes);
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return container === "image" || (container === "pdf" && !buffer.includes("/Font") && !buffer.includes("/ObjStm"));
}

/** Office wraps a DOCX or XLSX file that has a password in the container of its older formats. */
function compoundFileFailure(buffer: Buffer): Unreadable {
  return buffer.includes("EncryptedPackage", 0, "utf16le")
    ? new Unreadable("locked", "the Office file needs a password. Open it and save a copy without one.")
    : new Unreadable("unsupported", "older Office files (DOC, XLS, MSG) are not read. Save it as DOCX, XLSX or PDF.");
}
