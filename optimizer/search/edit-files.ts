import { own } from "../../pipeline/base/own.ts";
import { nameWords } from "../../pipeline/records/fields.ts";
import type { Edit } from "./edit.ts";
import { wordsPattern } from "./edit.ts";
import { FRONT_MATTER, MASKED, proseOf, unconditionalProseOf, unsafeIn } from "./template-parts.ts";

/** A new line would break these, so they are versioned and never edited. */
const STRUCTURED =
  /\.(?:json[cl5]?|ya?ml|toml|ini|xml|csv|py|[cm]?[jt]sx?|rb|go|java|php|baml)(?:\.(?:j2|jinja2?|tmpl))?$/i;

export const isEditable = (path: string) => !STRUCTURED.test(path);

interface Line {
  start: number;
  end: number;
  text: string;
  /** The same, masked. */
  prose: string;
}

const BULLET = /^([ \t]*)(?:([-*+•] +)|(\d+)([.)] +))?/;
const DOCUMENT_PLACEHOLDER =
  /(?:\{\{?-?\s*\.?|\$|%\()\w*(?:doc|text|input|content|ocr|pages?\b|invoice\b|receipt\b)[^{}]*\}*\s*$/i;

function linesOf(template: string): Line[] {
  return [...unconditionalProseOf(template).matchAll(/[^\r\n]+/g)]
    .map(({ 0: prose, index: start }) => ({
      start,
      end: start + prose.length,
      prose,
      text: template.slice(start, start + prose.length),
    }))
    .filter(({ text }) => text.trim());
}

const wordsOnly = (text: string) => ` ${nameWords(text).join(" ")} `;
const mentions = (text: string, field: string) => wordsOnly(text).includes(wordsOnly(field.split(".").at(-1) ?? field));
const indentOf = ({ text }: Line) => BULLET.exec(text)?.[1] ?? "";
const introduces = ({ prose }: Line) => /:\s*$/.test(prose);

/** The lines before the document itself and the line that leads up to it. A rule after those would be read as data. */
function instructionLines(template: string): Line[] {
  const lines = linesOf(template);
  const input = lines.findIndex(
    ({ text, prose }) => prose.includes(MASKED) && !/[\r\n]/.test(text) && DOCUMENT_PLACEHOLDER.test(text),
  );
  const before = input < 0 ? lines : lines.slice(0, input);
  const leadsUp = input > 1 && /^(?:here|below|the (?:document|text))\b/i.test(before.at(-1)?.text ?? "");
  return leadsUp ? before.slice(0, -1) : before;
}

/** The end of the list item or paragraph that begins with the field's name. */
function fieldsOwnPlace(lines: readonly Line[], field: string) {
  const name = wordsOnly(field);
  const opening = ({ prose }: Line) => /^[^:(–—]*?(?=[:(–—]| - )/.exec(prose.replace(BULLET, ""))?.[0] ?? "";
  const first = lines.findIndex((line) => wordsOnly(opening(line)) === name && !line.text.trimStart().startsWith("|"));
  const item = lines[first];
  if (!item) return null;
  const others = lines.slice(first + 1);
  const next = others.findIndex(
    (line) => indentOf(line).length <= indentOf(item).length && !/^\s*\p{Ll}[^:]*$/u.test(line.text),
  );
  const marker = BULLET.exec(item.text)?.[0].replace(/\S/g, " ") ?? "";
  const last = others.slice(0, next < 0 ? undefined : next).at(-1) ?? item;
  return { at: last.end, prefix: marker.length > indentOf(item).length ? marker : `${marker}  ` };
}

/** After the last line of running text, and as the next item if that line is one. */
function generalPlace(lines: readonly Line[]) {
  const last = lines.findLast(
    (line) =>
      /\p{L}{2}\W+\p{L}|[。.!]/u.test(line.prose) && !/^\s*[#|>\0]*(?:[#|>]|$)/.test(line.prose) && !introduces(line),
  );
  if (!last) return null;
  const [, indent = "", bullet, number, mark] = BULLET.exec(last.text) ?? [];
  return { at: last.end, prefix: indent + (bullet ?? (number ? `${Number(number) + 1}${mark}` : "")) };
}

function withLine(template: string, sentence: string, field: string | null): string {
  const lines = instructionLines(template);
  const ownPlace = field === null ? null : fieldsOwnPlace(lines, field);
  const place = ownPlace ?? generalPlace(lines);
  const line = field === null || ownPlace || mentions(sentence, field) ? sentence : `${field}: ${sentence}`;
  const ending = /\r\n?|\n/.exec(template.slice(place?.at))?.[0] ?? /\r\n?|\n/.exec(template)?.[0] ?? "\n";
  if (place) return template.slice(0, place.at) + ending + place.prefix + line + template.slice(place.at);
  const matter = FRONT_MATTER.exec(template)?.[0] ?? "";
  const rest = template.slice(matter.length);
  return matter.length > 1 ? matter + ending + line + rest : matter + line + ending + rest;
}

/** Takes prose out, and with it a line that has nothing else. */
function without(template: string, unwanted: string): string {
  const found = wordsPattern(unwanted);
  const wholeLine = String.raw`^[ \t]*(?:[-*+•] +|\d+[.)] +)?${found}[ \t]*(?:\r\n?|\n|$)`;
  const spans = [...proseOf(template).matchAll(new RegExp(`${wholeLine}|${found} | ?${found}`, "gmu"))];
  return spans.reduceRight(
    (rest, { 0: { length }, index }) => rest.slice(0, index) + rest.slice(index + length),
    template,
  );
}

/** Edits a user's own files in place. Only those in `editable` change, and of those only their prose. */
export function editFiles(
  files: Record<string, string>,
  editable: readonly string[],
  { field, add, remove, file }: Edit,
) {
  const edited = { ...files };
  const textOf = (path: string) => own(edited, path) ?? "";
  for (const path of remove ? editable : []) edited[path] = without(textOf(path), remove ?? "");
  const flat = (text: string) => text.replace(/\s+/g, " ");
  const target =
    editable.find((path) => path === file) ??
    editable.find((path) => field && mentions(textOf(path), field)) ??
    editable[0];
  if (add && target && !unsafeIn(add, textOf(target)) && !flat(textOf(target)).includes(flat(add)))
    edited[target] = withLine(textOf(target), add, field);
  return edited;
}
