import { DocumentError, messageOf, SetupError } from "../base/errors.ts";
import { isLfsPointer, LFS_POINTER } from "./bytes/lfs-pointer.ts";
import { LIMITS, megabytes } from "./bytes/limits.ts";
import { containerOf } from "./bytes/sniff.ts";
import { tooLarge, Unreadable } from "./bytes/unreadable.ts";
import type { OcrOptions } from "./ocr/languages.ts";
import { closeWorkers } from "./ocr/workers.ts";
import type { DocumentFormat, Page } from "./page/document.ts";

export interface ReadOptions extends OcrOptions {
  /** A scan in which OCR finds nothing is no fault, since a model will look at its picture. */
  allowsBlankScan?: boolean;
}

export interface Reading {
  format: DocumentFormat;
  pages: Page[];
}

/**
 * Reads a document of any supported format, recognised by its content. Throws `DocumentError`, or `SetupError` when
 * OCR is needed and a language's data is not installed.
 */
export async function readDocument(file: string, bytes: Uint8Array, options: ReadOptions = {}): Promise<Reading> {
  try {
    if (bytes.length > LIMITS.bytes) throw tooLarge(megabytes(bytes.length), megabytes(LIMITS.bytes));
    if (isLfsPointer(bytes)) throw new DocumentError(file, "missing", LFS_POINTER);
    const reading = await readByContent(file, bytes, options);
    assertText(file, reading, options.allowsBlankScan);
    return reading;
  } catch (cause) {
    if (cause instanceof SetupError || cause instanceof DocumentError) throw cause;
    if (cause instanceof Unreadable) throw new DocumentError(file, cause.kind, cause.message, { cause });
    const detail = `it could not be read (${messageOf(cause).split("\n")[0]}). Download or export it again.`;
    throw new DocumentError(file, "damaged", detail, { cause });
  }
}

export function assertText(file: string, { pages }: Reading, allowsBlankScan = false): void {
  const isScan = pages.some((page) => page.origin === "ocr");
  if ((isScan && allowsBlankScan) || pages.some((page) => page.lines.length > 0)) return;
  const remedy = isScan
    ? "If it has any, scan it again more sharply, or add its language to ocr.languages."
    : "If its text is in pictures, save it as PDF.";
  throw new DocumentError(file, "no-text", `no text was found in it. ${remedy}`);
}

/** Frees the OCR workers' memory. Idle workers never keep the process alive, and reading may go on afterwards. */
export function closeReaders(): Promise<void> {
  return closeWorkers();
}

const FORWARDED_DEPTH = 4;

/** Each reader is loaded when it is first needed, to keep start-up short. */
async function readByContent(file: string, bytes: Uint8Array, options: ReadOptions, depth = 0): Promise<Reading> {
  switch (containerOf(bytes)) {
    case "pdf":
      return { format: "pdf", pages: await (await import("./pdf/pdf.ts")).readPdf(bytes, options) };
    case "image":
      return { format: "image", pages: await (await import("./ocr/image.ts")).readImage(bytes, options) };
    case "zip":
      return (await import("./office/office.ts")).readOffice(bytes);
    case "email": {
      if (depth > FORWARDED_DEPTH)
        throw new Unreadable("too-large", "it has been forwarded too often. Save its attachment.");
      const readPart = async (name: string, part: Uint8Array) =>
        (await readByContent(name, part, options, depth + 1)).pages;
      return { format: "email", pages: await (await import("./email.ts")).readEmail(bytes, readPart) };
    }
    case "text":
      return (await import("./text/text-formats.ts")).readText(file, bytes);
  }
}
