// Where a prompt shows samples. In doubt an example is taken to go on, since a line can always be added above it.

export type Span = [start: number, end: number];

export const BULLET = /^([ \t]*)(?:([-*+•] +)|(\d+)([.)] +))?/;
const HEADING = /^ {0,3}(#{1,6})\s/;
const EXAMPLE_WORD = /\b(?:examples?|samples?|few.shot|demonstrations?)\b/i;
const LEADS_IN = /(?:\b(?:examples?|e\.g\.|like this)|^\W*samples?)(?![\w-])[^.:]*:\W*$|^\W*examples?[\s\d]*\W*$/i;
const OPENS_INLINE = /^\W*(?:examples?[\s\d]*|(?:example|sample) (?:input|output))\W*:/i;
/** What an example calls its parts. */
const PART = /^\W*(?:input|output|answer|result|reply|response|expected|user|assistant|json|[qa])\b[^.:]*:/i;
const NEXT_SECTION = /^\W*(?:rules|instructions|guidelines|fields|task|important)\b[^.:]*:/i;

const depthOf = (line: string) => (/^[ \t]*/.exec(line)?.[0] ?? "").replaceAll("\t", "    ").length;
const isItem = (line: string) => Boolean(BULLET.exec(line)?.[0].trim());
const isBlank = (line = "") => !line.trim();

/** How many of the lines after a lead-in such as "Example:" belong to it. */
function lengthOfExample(lead: string, rest: readonly string[]): number {
  const isIndented = depthOf(rest.find((line) => !isBlank(line)) ?? "") > depthOf(lead);
  let last = "";
  const end = rest.findIndex((line, index) => {
    if (isBlank(line)) return false;
    const isOutside = depthOf(line) <= depthOf(lead);
    // An answer in braces or in a fence, which is masked already, is an example's last part.
    const isAfterAnswer = /\0\s*$/.test(last) && index > 0 && isBlank(rest[index - 1]);
    last = line;
    if (HEADING.test(line) || (isOutside && NEXT_SECTION.test(line))) return true;
    if (isItem(lead) && isOutside && isItem(line)) return true;
    return isOutside && (isIndented || isAfterAnswer) && !PART.test(line);
  });
  return end < 0 ? rest.length : end;
}

/** The lines that this one makes an example of, as offsets from it. */
function exampleAt(line: string, rest: readonly string[]): Span | null {
  const upTo = (ends: (line: string) => boolean): Span => {
    const end = rest.findIndex(ends);
    return [1, 1 + (end < 0 ? rest.length : end)];
  };
  const levelOf = (text: string) => HEADING.exec(text)?.[1]?.length ?? Infinity;
  if (HEADING.test(line)) return EXAMPLE_WORD.test(line) ? upTo((next) => levelOf(next) <= levelOf(line)) : null;
  if (LEADS_IN.test(line.trimEnd())) return [1, 1 + lengthOfExample(line, rest)];
  if (OPENS_INLINE.test(line)) return [0, upTo((next) => isBlank(next) || isItem(next) || HEADING.test(next))[1]];
  const first = rest.find((next) => !isBlank(next)) ?? "";
  const isBlock = (isBlank(rest[0]) || PART.test(line)) && depthOf(first) >= depthOf(line) + 4;
  return isBlock && !isItem(line) && !isItem(first)
    ? upTo((next) => !isBlank(next) && depthOf(next) <= depthOf(line))
    : null;
}

/** What stands under a heading or a line that announces an example, and indented blocks. */
export function examplesIn(prose: string): Span[] {
  const lines = [...prose.matchAll(/(?<=^|\n|\r(?!\n))[^\r\n]*/g)];
  const texts = lines.map(([text]) => text);
  return texts.flatMap((text, number): Span[] => {
    const [from, to] = (!isBlank(text) && exampleAt(text, texts.slice(number + 1))) || [0, 0];
    const held = lines.slice(number + from, number + to).filter(([one]) => !isBlank(one));
    return held.map(({ 0: { length }, index }) => [index, index + length]);
  });
}
