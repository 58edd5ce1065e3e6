import { groupBy } from "../../base/group-by.ts";
import type { ParsedDocument, ParsedLine } from "../../locate/parsed-document.ts";
import { perDocument } from "../../locate/parsed-document.ts";
import type { ExtractedValue } from "../../records/record.ts";

const linesByPage = perDocument(({ lines }) => groupBy(lines, ({ page }) => page.number));

/** The lines that values were read from. */
export function linesOfValues(parsed: ParsedDocument, values: readonly ExtractedValue[]): Set<ParsedLine> {
  const byPage = linesByPage(parsed);
  return new Set(
    values.flatMap(({ source }) =>
      (byPage.get(source?.page ?? 0) ?? []).filter(({ top, bottom, page }) => {
        const [middle, slack] = [(top + bottom) / 2 / page.height, (bottom - top) / 4 / page.height];
        return source && source.box[1] - slack <= middle && middle <= source.box[3] + slack;
      }),
    ),
  );
}

/** Where to look, with none of the document's words, since they may be sensitive. */
export function placeOf({ page, parsed, index }: ParsedLine): string {
  return `page ${page.number}, line ${index + 1 - parsed.lines.findIndex((line) => line.page === page)}`;
}
