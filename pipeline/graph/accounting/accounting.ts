import { groupBy } from "../../base/group-by.ts";
import { parseDocument } from "../../locate/parsed-document.ts";
import type { Document } from "../../read/page/document.ts";
import type { ExtractedValue, Problem } from "../../records/record.ts";
import type { Target } from "../../rules/validate.ts";
import { unreadCells } from "./cells.ts";
import { unreadLabels } from "./labels.ts";
import { unreadRows } from "./rows.ts";
import { severalDocuments } from "./several-documents.ts";
/** What the document shows that its record does not account for, whichever engine made it. Each problem says where to look. */
export function unaccounted(
  document: Document,
  { fields, locale }: Target,
  values: readonly ExtractedValue[],
): Problem[] {
  const parsed = parseDocument(document, locale);
  const leftOut = groupBy(
    document.pages.flatMap(({ number, leftOut = [] }) => leftOut.map((what) => ({ number, what }))),
    ({ what }) => what,
  );
  return [
    ...[...leftOut].map(([what, [first]]) => ({
      kind: "left-out",
      message: `Left out on page ${first?.number}: ${what}`,
    })),
    ...severalDocuments(parsed, fields, values),
    ...unreadRows(parsed, fields, values),
    ...unreadCells(parsed, fields, values),
    ...unreadLabels(parsed, fields, values),
  ];
}
