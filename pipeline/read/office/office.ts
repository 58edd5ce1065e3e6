import { damaged, Unreadable } from "../bytes/unreadable.ts";
import type { DocumentFormat, Page } from "../page/document.ts";
import { sheetPages } from "../text/grid.ts";
import { childAt } from "../text/markup.ts";
import { openArchive, parsePart, relationsOf } from "./archive.ts";
import { docxSheets } from "./docx.ts";
import { xlsxSheets } from "./xlsx.ts";

export function readOffice(bytes: Uint8Array): { format: DocumentFormat; pages: Page[] } {
  const archive = openArchive(bytes);
  const path = relationsOf(archive, "").find(({ type }) => type === "officeDocument")?.path;
  if (path === undefined) {
    throw archive.has("content.xml")
      ? new Unreadable("unsupported", "OpenDocument files are not read. Save it as PDF, DOCX or XLSX.")
      : new Unreadable("unsupported", "it is a ZIP archive. Unpack it, and give Pawl the files inside.");
  }
  const main = parsePart(archive, path);
  const relations = relationsOf(archive, path);
  if (main && childAt(main, "document", "body"))
    return { format: "docx", pages: sheetPages(docxSheets(archive, main, relations)) };
  const workbook = childAt(main, "workbook");
  if (workbook) return { format: "xlsx", pages: sheetPages(xlsxSheets(archive, workbook, relations)) };
  if (!main && path.endsWith(".xml")) throw damaged("Office file");
  throw new Unreadable(
    "unsupported",
    "of Office files, only DOCX and XLSX are read. Save it as one of these, or as PDF.",
  );
}
