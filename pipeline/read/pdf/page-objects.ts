import type { Box } from "../page/document.ts";
import type { Size } from "../page/geometry.ts";
import type { PdfPage } from "./pdfium.ts";
import { floatAt } from "./pdfium.ts";
/** One drawing instruction, with its box on the page as shown. */
export interface PageObject extends Box {
  handle: number;
  type: "text" | "path" | "image" | "other";
}

type Matrix = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

const TYPES = ["other", "text", "path", "image"] as const;
const FORM = 5;

/** All that a page draws, in the order in which it does, with the contents of its forms in their places. */
export function objectsOf(page: PdfPage): PageObject[] {
  const { pdf } = page;
  const { api, scratch } = pdf;
  const objects: PageObject[] = [];
  const visit = (handle: number, matrices: readonly Matrix[]) => {
    const type = api._FPDFPageObj_GetType(handle);
    if (type === FORM) {
      api._FPDFPageObj_GetMatrix(handle, scratch);
      const at = (index: number) => floatAt(pdf, index);
      const inner: Matrix[] = [[at(0), at(1), at(2), at(3), at(4), at(5)], ...matrices];
      for (let index = 0, count = api._FPDFFormObj_CountObjects(handle); index < count; index++)
        visit(api._FPDFFormObj_GetObject(handle, index), inner);
      return;
    }
    api._FPDFPageObj_GetBounds(handle, scratch, scratch + 4, scratch + 8, scratch + 12);
    const corner = (index: number) =>
      matrices.reduce(({ x, y }, [a, b, c, d, e, f]) => ({ x: a * x + c * y + e, y: b * x + d * y + f }), {
        x: floatAt(pdf, index),
        y: floatAt(pdf, index + 1),
      });
    const [one, other] = [corner(0), corner(2)];
    const box = page.shown(
      Math.min(one.x, other.x),
      Math.min(one.y, other.y),
      Math.max(one.x, other.x),
      Math.max(one.y, other.y),
    );
    objects.push({ handle, type: TYPES[type] ?? "other", ...box });
  };
  for (let index = 0, count = api._FPDFPage_CountObjects(page.handle); index < count; index++)
    visit(api._FPDFPage_GetObject(page.handle, index), []);
  return objects;
}

export const areaOf = ({ left, top, right, bottom }: Box) => (right - left) * (bottom - top);

/** Whether pictures take so much of a page that it may be a scan. */
export function isPictured(page: Size, objects: readonly PageObject[]): boolean {
  const pictured = objects.reduce((sum, object) => sum + (object.type === "image" ? areaOf(object) : 0), 0);
  return pictured > 0.25 * page.width * page.height;
}
