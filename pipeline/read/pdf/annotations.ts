import type { Box } from "../page/document.ts";
import { ASCENT, type PlacedWord } from "../page/lines.ts";
import { oneLine } from "../page/tidy.ts";
import { floatAt, type Pdf, type PdfPage, returnedBox, returnedString } from "./pdfium.ts";

/** Text that lies over the page and not in it: a filled form field, or a box typed in with a PDF editor. */
export interface Entry {
  text: string;
  box: Box;
  /** 0 when the viewer chooses it. */
  fontSize: number;
}

const SUBTYPE = { freeText: 3, widget: 20 };
const FIELD = { checkBox: 2, radioButton: 3, comboBox: 4, listBox: 5, text: 6 };
const HIDDEN = 1 << 1;
const PASSWORD = 1 << 13;
const USUAL_FONT_SIZE = 10;

export function entriesOf(page: PdfPage): Entry[] {
  const { api, form, scratch } = page.pdf;
  const entries: Entry[] = [];
  for (let index = 0, count = api._FPDFPage_GetAnnotCount(page.handle); index < count; index++) {
    const annotation = api._FPDFPage_GetAnnot(page.handle, index);
    if (!annotation) continue;
    const text = api._FPDFAnnot_GetFlags(annotation) & HIDDEN ? "" : textOf(page.pdf, annotation);
    if (text.trim() && api._FPDFAnnot_GetRect(annotation, scratch)) {
      const box = returnedBox(page);
      const fontSize = form && api._FPDFAnnot_GetFontSize(form, annotation, scratch) ? floatAt(page.pdf, 0) : 0;
      entries.push({ text, box, fontSize });
    }
    api._FPDFPage_CloseAnnot(annotation);
  }
  return entries;
}

function textOf(pdf: Pdf, annotation: number): string {
  const { api, form, scratch } = pdf;
  const subtype = api._FPDFAnnot_GetSubtype(annotation);
  if (subtype === SUBTYPE.freeText) {
    api.HEAPU8.set(Buffer.from("Contents\0"), scratch);
    return returnedString(pdf, (buffer, size) => api._FPDFAnnot_GetStringValue(annotation, scratch, buffer, size));
  }
  if (subtype !== SUBTYPE.widget || !form) return "";
  const value = () => returnedString(pdf, (...buffer) => api._FPDFAnnot_GetFormFieldValue(form, annotation, ...buffer));
  switch (api._FPDFAnnot_GetFormFieldType(form, annotation)) {
    case FIELD.checkBox:
    case FIELD.radioButton:
      return api._FPDFAnnot_IsChecked(form, annotation) ? "☒" : "☐";
    case FIELD.comboBox:
    case FIELD.listBox:
      return chosenLabels(pdf, annotation).join(", ") || value();
    case FIELD.text:
      return api._FPDFAnnot_GetFormFieldFlags(form, annotation) & PASSWORD ? "" : value();
    default:
      return "";
  }
}

/** A list stores a code and shows a label. */
function chosenLabels(pdf: Pdf, annotation: number): string[] {
  const { api, form } = pdf;
  return Array.from({ length: Math.max(0, api._FPDFAnnot_GetOptionCount(form, annotation)) }, (_, option) => option)
    .filter((option) => api._FPDFAnnot_IsOptionSelected(form, annotation, option))
    .map((option) =>
      returnedString(pdf, (...buffer) => api._FPDFAnnot_GetOptionLabel(form, annotation, option, ...buffer)),
    );
}

/** Sets an entry's text in its box as a viewer would: one line in the middle, several from the top. */
export function entryWords({ text, box, fontSize }: Entry): PlacedWord[] {
  const lines = text
    .split(/[\r\n]+/)
    .map(oneLine)
    .filter(Boolean);
  const height = box.bottom - box.top;
  const size = Math.max(1, Math.min(fontSize || USUAL_FONT_SIZE, height / lines.length));
  const pitch = Math.min(1.2 * size, height / lines.length);
  const margin = lines.length === 1 && height < 3 * size ? (height - size) / 2 : (pitch - size) / 2;
  return lines.flatMap((line, index) => {
    const advance = Math.min(size / 2, Math.max(1, box.right - box.left - 2) / line.length);
    const baseline = box.top + margin + index * pitch + ASCENT * size;
    return [...line.matchAll(/\S+/g)].map(({ 0: word, index: offset }) => {
      const left = box.left + 1 + offset * advance;
      const widestSpace = offset + word.length < line.length ? size : 0;
      return { text: word, left, right: left + word.length * advance, baseline, size, widestSpace };
    });
  });
}
