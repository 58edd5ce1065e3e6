import { own } from "../../pipeline/base/own.ts";
import { nameWords } from "../../pipeline/records/fields.ts";
import type { Edit } from "./edit.ts";
import { wordsPattern } from "./edit.ts";
import { documentStart } from "./template-document.ts";
import { BULLET } from "./template-examples.ts";
import { FRONT_MATTER, proseOf, unconditionalProseOf, unsafeIn } from "./template-parts.ts";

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
  /** Whether its sentence goes on in the next line, or it leads in to what follows. */
  runsOn: boolean;
}

const ENDS_SENTENCE = /[.!?。！？]["”')*_]*\s*$/;
/** A few words and a colon, as in "Invoice:" or "due_date: the day". */
const CAPTION = /^\W*(?:\p{Lu}[\p{L}\d]*(?: \p{L}+){0,2}|[\p{L}\d_.]+(?=\W*: \S))\W*:/u;
const STARTS_BLOCK = /^\s*(?:$|[-*+•] |\d+[.)] |[#|]|<\/?\w|\{%|```|~~~|---|""")/;
/** Headings and the names of roles, which stay above a line that has no other place. */
const TITLES = /^(?:\s*(?:#+ .*|\W*system\W*)(?=[\r\n]))*/i;

const indentOf = (text: string) => BULLET.exec(text)?.[1] ?? "";

/** Whether a line's sentence is wrapped onto the next. */
function wraps(line: string, next: string): boolean {
  if (STARTS_BLOCK.test(next) || CAPTION.test(next) || /^\s*(?:#|$)|^\W*$|>\s*$/.test(line)) return false;
  if (/^\s*\p{Ll}/u.test(next)) return true;
  const marker = BULLET.exec(line)?.[0] ?? "";
  return !ENDS_SENTENCE.test(line) && (indentOf(next).length >= marker.length || /,\s*$/.test(line));
}

const lineAfter = (template: string, end: number) => /^(?:\r\n?|\n)(.*)/.exec(template.slice(end))?.[1] ?? "";

function linesOf(template: string): Line[] {
  return [...unconditionalProseOf(template).matchAll(/[^\r\n]+/g)]
    .map(({ 0: prose, index: start }) => {
      const end = start + prose.length;
      const text = template.slice(start, end);
      return { start, end, prose, text, runsOn: /:[\s*_]*$/.test(prose) || wraps(text, lineAfter(template, end)) };
    })
    .filter(({ text }) => text.trim());
}

const wordsOnly = (text: string) => ` ${nameWords(text).join(" ")} `;
const mentions = (text: string, field: string) => wordsOnly(text).includes(wordsOnly(field.split(".").at(-1) ?? field));

/** The lines before the document itself and the line that leads up to it. */
function instructionLines(template: string): Line[] {
  const input = documentStart(template);
  const before = linesOf(template).filter(({ end }) => end <= input);
  const leadsUp = /^(?:here|below|the (?:document|text))\b/i.test(before.at(-1)?.text ?? "");
  return leadsUp && input < template.length && before.length > 1 ? before.slice(0, -1) : before;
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
    (line) => indentOf(line.text).length <= indentOf(item.text).length && !/^\s*\p{Ll}[^:]*$/u.test(line.text),
  );
  const marker = BULLET.exec(item.text)?.[0].replace(/\S/g, " ") ?? "";
  const last = [item, ...others.slice(0, next < 0 ? undefined : next)].findLast(
    ({ prose, runsOn }) => !runsOn && /\p{L}/u.test(prose),
  );
  return last ? { at: last.end, prefix: marker.length > indentOf(item.text).length ? marker : `${marker}  ` } : null;
}

/** After the last line of running text, and as the next item if that line is one. */
function generalPlace(lines: readonly Line[]) {
  const last = lines.findLast(
    (line) =>
      /\p{L}{2}\W+\p{L}|[。.!]/u.test(line.prose) && !/^\s*[#|>\0]*(?:[#|>]|$)/.test(line.prose) && !line.runsOn,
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
  const titles = TITLES.exec(template.slice(matter.length, documentStart(template)))?.[0] ?? "";
  const top = matter + (/example|sample/i.test(titles) ? "" : titles);
  const rest = template.slice(top.length);
  return top.length > 1 ? top + ending + line + rest : top + line + ending + rest;
}

/** Whether the text between these places starts where a sentence does, and ends where one does. */
function isWholeSentences(template: string, start: number, end: number): boolean {
  const [opening = "", previous = ""] = template
    .slice(0, start)
    .split(/\r\n?|\n/)
    .reverse();
  const text = template.slice(start, end);
  const closing = /^.*/.exec(template.slice(end))?.[0] ?? "";
  const lead = opening.replace(BULLET, "").trim();
  const starts = lead
    ? ENDS_SENTENCE.test(lead) || CAPTION.exec(`${lead} x`)?.[0] === lead
    : /:\W*$/.test(previous) || !wraps(previous, opening + text + closing);
  const ends = closing.trim()
    ? ENDS_SENTENCE.test(text) && /^(?:\s+[^\s\p{Ll}]|\p{Lo})/u.test(closing)
    : !wraps((opening + text).split(/[\r\n]/).at(-1) ?? "", lineAfter(template, end + closing.length));
  return starts && ends;
}

/** Takes whole sentences of prose out, and with them a line that has nothing else. Part of one would leave a stump. */
function without(template: string, unwanted: string): string {
  const found = `${wordsPattern(unwanted)}[.!]?`;
  const wholeLine = String.raw`^[ \t]*(?:[-*+•] +|\d+[.)] +)?(${found})[ \t]*(?:\r\n?|\n|$)`;
  const matches = proseOf(template).matchAll(new RegExp(`${wholeLine}|(${found}) | ?(${found})`, "dgmu"));
  const spans = [...matches].filter(({ indices }) =>
    indices?.slice(1).some((span) => span && isWholeSentences(template, ...span)),
  );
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
