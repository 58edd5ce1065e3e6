const MEGABYTE = 1024 * 1024;

/** What one document may cost. Each is checked before the work that it guards. */
export const LIMITS = {
  bytes: 200 * MEGABYTE,
  /** Text formats take far more memory than their bytes, since every word gets a box. */
  textBytes: 20 * MEGABYTE,
  pages: 2000,
  /** Of one image, or of one page of a TIFF. */
  pixels: 250_000_000,
  /** Of the XML inside a DOCX or XLSX file. */
  unpackedBytes: 200 * MEGABYTE,
  /** Of a document in a text or Office format. */
  words: 2_000_000,
  /** Of elements inside elements, in HTML, XML and Office files. */
  nesting: 500,
} as const;

export function megabytes(bytes: number): string {
  return `${Math.ceil(bytes / MEGABYTE)} MB`;
}

/** Scanned pages wait for OCR's workers, and are drawn only when one is free. */
export const PAGES_AT_ONCE = 4;
