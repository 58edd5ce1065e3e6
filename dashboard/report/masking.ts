import { parseDocument } from "yaml";
import type { Finding } from "../../evaluators/base/score.ts";
import type { DocumentOutput } from "../../harness/runs/document-output.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import type { Page } from "../../pipeline/read/page/document.ts";
import { leafName } from "../../pipeline/records/record.ts";
import { MASK, maskText } from "../../pipeline/values/mask.ts";
import { type DocumentView, documentView, type ShownCell, type ShownValue } from "../views/document.ts";
import { type PageView, type Phrase, phrasesOf } from "../views/pages.ts";

/** A prompt's worked examples are documents' text and values. The hash keeps a change to them visible in a diff. */
export function withoutWorkedExamples(text: string): string {
  if (!text.includes("examples")) return text;
  const prompt = parseDocument(text);
  if (!prompt.has("examples")) return text;
  const note = `left out of this report (${hashOf(prompt.toJS().examples).slice(0, 8)})`;
  prompt.set("examples", note);
  return prompt.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** A document as it may be shown outside the workspace. `sensitive` names fields, as `sensitiveNames` does. */
export function maskedDocument(output: DocumentOutput, sensitive: ReadonlySet<string>): DocumentView {
  const view = documentView(output);
  const printed = output.answers.flatMap(({ path, value }) => (sensitive.has(leafName(path)) && value) || []);
  const parsed = view.cells
    .filter(({ field }) => sensitive.has(field))
    .flatMap(({ expected, found }) => [expected?.text ?? [], found?.text ?? []].flat());
  const mask = (text: string) => maskText(text, [...printed, ...parsed]);
  const maskCell = (cell: ShownCell): ShownCell => {
    const maskValue = (value: ShownValue | null) =>
      value && { ...value, text: sensitive.has(cell.field) ? MASK : mask(value.text) };
    // A reason may quote the page, where a sensitive value stands in a form that no label foretells.
    const reason = sensitive.size || cell.reason === null ? null : mask(cell.reason);
    return { ...cell, expected: maskValue(cell.expected), found: maskValue(cell.found), reason };
  };
  const maskFinding = (finding: Finding): Finding => {
    // Other evaluators quote inferred names and columns, which are made from whatever the page says.
    const isPlain = finding.evaluator === "extraction" && !sensitive.has(finding.field ?? "");
    return { ...finding, message: isPlain || !sensitive.size ? mask(finding.message) : MASK };
  };
  return {
    ...view,
    question: view.question && mask(view.question),
    cells: view.cells.map(maskCell),
    findings: view.findings.map(maskFinding),
    problems: view.problems.map((problem) => ({ ...problem, message: mask(problem.message) })),
  };
}

/** An account number may be set so widely that its parts are several phrases. Then they are masked as one. */
function maskedLine(line: Phrase[]): Phrase[] {
  const masked = line.map(([text, ...box]): Phrase => [maskText(text), ...box]);
  const joined = (phrases: Phrase[]) => phrases.map(([text]) => text).join(" ");
  const [whole, first, last] = [maskText(joined(line)), line[0], line.at(-1)];
  return whole === joined(masked) || !first || !last ? masked : [[whole, first[1], first[2], last[3], first[4]]];
}

/** A page as its text, since a picture cannot be masked. */
export function maskedPage(page: Page): PageView {
  return { width: page.width, height: page.height, phrases: phrasesOf(page).flatMap(maskedLine) };
}
