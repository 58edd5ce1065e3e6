import { damaged, Unreadable } from "../bytes/unreadable.ts";
import type { Box } from "../page/document.ts";
import { quarterTurns, type Size, type Turns, turnBox, turnSize } from "../page/geometry.ts";

type Calls<Prefix extends string, Name extends string> = Record<`_${Prefix}_${Name}`, (...args: number[]) => number>;

/** The part of PDFium's C interface that is used here. The package's own wrapper gives no positions. */
export type Pdfium = Calls<"FPDF", "InitLibrary" | "LoadMemDocument" | "GetLastError" | "CloseDocument"> &
  Calls<"FPDF", "GetPageCount" | "LoadPage" | "ClosePage" | "GetPageBoundingBox" | "GetFormType"> &
  Calls<"FPDF", "RenderPageBitmap" | "FFLDraw"> &
  Calls<"FPDFDOC", "InitFormFillEnvironment" | "ExitFormFillEnvironment"> &
  Calls<"FPDFPage", "GetRotation" | "CountObjects" | "GetObject" | "GetAnnotCount" | "GetAnnot" | "CloseAnnot"> &
  Calls<"FPDFPageObj", "GetType" | "GetBounds" | "GetMatrix" | "GetFillColor" | "SetIsActive"> &
  Calls<"FPDFPath", "GetDrawMode"> &
  Calls<"FPDFTextObj", "GetTextRenderMode"> &
  Calls<"FORM", "OnAfterLoadPage" | "OnBeforeClosePage"> &
  Calls<"FPDFFormObj", "CountObjects" | "GetObject"> &
  Calls<"FPDFText", "LoadPage" | "ClosePage" | "CountChars" | "GetUnicode" | "IsGenerated" | "HasUnicodeMapError"> &
  Calls<"FPDFText", "GetTextObject" | "GetMatrix" | "GetFontSize" | "GetLooseCharBox" | "GetCharOrigin"> &
  Calls<"FPDFAnnot", "GetSubtype" | "GetFlags" | "GetRect" | "GetStringValue" | "GetFontSize" | "IsChecked"> &
  Calls<"FPDFAnnot", "GetFormFieldType" | "GetFormFieldValue" | "GetFormFieldFlags"> &
  Calls<"FPDFAnnot", "GetOptionCount" | "GetOptionLabel" | "IsOptionSelected"> &
  Calls<"FPDFBitmap", "Create" | "FillRect" | "GetBuffer" | "Destroy"> & {
    wasmExports: { malloc(size: number): number; free(pointer: number): void };
    HEAPU8: Uint8Array;
    HEAPF32: Float32Array;
    HEAPF64: Float64Array;
  };

export interface Pdf {
  api: Pdfium;
  handle: number;
  /** 0 when the file has no form. */
  form: number;
  /** Memory for the calls that return through pointers. */
  scratch: number;
  pageCount: number;
}

export interface PdfPage extends Size {
  pdf: Pdf;
  handle: number;
  rotation: Turns;
  /** From PDF coordinates to the page as a viewer shows it. */
  shown(left: number, bottom: number, right: number, top: number): Box;
}

const SCRATCH_BYTES = 64;
const FORM_INFO_BYTES = 512;
const LOCKED_ERRORS = [4, 5];

let loading: Promise<Pdfium> | undefined;

async function load(): Promise<Pdfium> {
  const { PDFiumModule } = await import("@hyzyla/pdfium");
  const silent = { print() {}, printErr() {} };
  const api = await (PDFiumModule as unknown as (options: object) => Promise<Pdfium>)(silent);
  api._FPDF_InitLibrary();
  return api;
}

export async function withPdf<T>(bytes: Uint8Array, use: (pdf: Pdf) => Promise<T>): Promise<T> {
  loading ??= load();
  const api = await loading;
  const scratch = api.wasmExports.malloc(SCRATCH_BYTES + FORM_INFO_BYTES + bytes.length);
  if (!scratch) throw new Unreadable("too-large", "there is not enough memory to open it. Lower the concurrency.");
  const formInfo = scratch + SCRATCH_BYTES;
  const content = formInfo + FORM_INFO_BYTES;
  let [handle, form] = [0, 0];
  try {
    // The form's callbacks are all left null; its first field is the version of the interface.
    api.HEAPU8.fill(0, formInfo, content).set([1], formInfo);
    api.HEAPU8.set(bytes, content);
    handle = api._FPDF_LoadMemDocument(content, bytes.length, 0);
    if (!handle) throw openingFailure(api._FPDF_GetLastError());
    if (api._FPDF_GetFormType(handle) !== 0) form = api._FPDFDOC_InitFormFillEnvironment(handle, formInfo);
    return await use({ api, handle, form, scratch, pageCount: api._FPDF_GetPageCount(handle) });
  } catch (error) {
    // A trap leaves the module's memory in an unknown state, so later documents get a new one.
    if (error instanceof Error && error.name === "RuntimeError") loading = undefined;
    throw error;
  } finally {
    if (form) api._FPDFDOC_ExitFormFillEnvironment(form);
    if (handle) api._FPDF_CloseDocument(handle);
    api.wasmExports.free(scratch);
  }
}

function openingFailure(code: number): Unreadable {
  if (!LOCKED_ERRORS.includes(code)) return damaged("PDF");
  return new Unreadable("locked", "the PDF needs a password. Open it and save a copy without one.");
}

export function withPage<T>(pdf: Pdf, index: number, use: (page: PdfPage) => T): T {
  const { api } = pdf;
  const handle = api._FPDF_LoadPage(pdf.handle, index);
  if (!handle) throw damaged(`PDF's page ${index + 1}`);
  try {
    if (pdf.form) api._FORM_OnAfterLoadPage(handle, pdf.form);
    api._FPDF_GetPageBoundingBox(handle, pdf.scratch);
    const [x, y] = [floatAt(pdf, 0), floatAt(pdf, 1)];
    const size = { width: floatAt(pdf, 2) - x, height: y - floatAt(pdf, 3) };
    const rotation = quarterTurns(api._FPDFPage_GetRotation(handle));
    const shown = (left: number, bottom: number, right: number, top: number) =>
      turnBox({ left: left - x, top: y - top, right: right - x, bottom: y - bottom }, size, rotation);
    return use({ pdf, handle, rotation, shown, ...turnSize(size, rotation) });
  } finally {
    if (pdf.form) api._FORM_OnBeforeClosePage(handle, pdf.form);
    api._FPDF_ClosePage(handle);
  }
}

export function floatAt({ api, scratch }: Pdf, index: number): number {
  return api.HEAPF32[scratch / 4 + index] ?? 0;
}

/** The rectangle that the last call left in scratch memory, on the page as shown. */
export function returnedBox({ pdf, shown }: PdfPage): Box {
  const [x1, y1, x2, y2] = [floatAt(pdf, 0), floatAt(pdf, 1), floatAt(pdf, 2), floatAt(pdf, 3)];
  return shown(Math.min(x1, x2), Math.min(y1, y2), Math.max(x1, x2), Math.max(y1, y2));
}

/** Runs one of the calls that first tell the size of a UTF-16 string and then fill a buffer with it. */
export function returnedString({ api }: Pdf, call: (buffer: number, size: number) => number): string {
  const size = call(0, 0);
  if (size <= 2) return "";
  const buffer = api.wasmExports.malloc(size);
  call(buffer, size);
  const text = Buffer.from(api.HEAPU8.subarray(buffer, buffer + size - 2)).toString("utf16le");
  api.wasmExports.free(buffer);
  return text;
}
