import type { DocumentFormat, Page } from "../document.ts";
import { DocumentError, messageOf } from "../errors.ts";
import { decodeText } from "./decode.ts";
import { readPdf } from "./pdf/pdf.ts";
import { gridPages } from "./text/grid.ts";
import { plainSheets } from "./text/plain.ts";
import { Unreadable } from "./unreadable.ts";

export async function readDocument(
  file: string,
  bytes: Uint8Array,
  _options: { ocrLanguages?: string[]; resolveFrom?: string } = {},
): Promise<{ format: DocumentFormat; pages: Page[] }> {
  try {
    if (bytes.length === 0) throw new Unreadable("empty", "the file is empty. Download or export it again.");
    if (Buffer.from(bytes.subarray(0, 1024)).includes("%PDF-")) return { format: "pdf", pages: await readPdf(bytes) };
    return { format: "text", pages: gridPages(plainSheets(decodeText(bytes))) };
  } catch (error) {
    throw new DocumentError(file, error instanceof Unreadable ? error.kind : "damaged", messageOf(error), {
      cause: error,
    });
  }
}

export async function closeReaders(): Promise<void> {}
