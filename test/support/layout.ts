import { builtInPrompt } from "../../harness/prompts/prompt-files.ts";
import { extractByLayout } from "../../pipeline/engines/layout/extract.ts";
import { unaccounted } from "../../pipeline/graph/accounting/accounting.ts";
import { valuesOf } from "../../pipeline/records/record.ts";
import { doubtfulValues } from "../../pipeline/rules/validate.ts";
import { documentOf, promptWith } from "./documents.ts";

/** What the layout engine makes of a document, with the default prompt unless `guides` are given. */
export async function byLayout(content, fields, { locale = "en-US", guides, file } = {}) {
  const [document, defaults] = [await documentOf(content, file), builtInPrompt("extract").prompt];
  const extracted = extractByLayout(document, fields, guides ? promptWith(guides) : defaults, locale, defaults);
  const problems = [...doubtfulValues(fields, extracted, 0.5), ...unaccounted(document, { fields, locale }, extracted)];
  return {
    extracted,
    values: valuesOf(fields, extracted),
    problems,
    kinds: [...new Set(problems.map(({ kind }) => kind))],
  };
}

/** Lines of cells in columns of these widths. A negative width sets its cells to the right. */
export function columns(widths, ...rows) {
  const cell = (text = "", width) => (width < 0 ? `${String(text).padStart(-width)}   ` : String(text).padEnd(width));
  return rows
    .map(
      (row) =>
        `${(typeof row === "string" ? row : widths.map((width, index) => cell(row[index], width)).join("")).trimEnd()}\n`,
    )
    .join("");
}
