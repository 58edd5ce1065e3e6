import { compactText } from "../../../read/page/compact-text.ts";
import type { Document, Page } from "../../../read/page/document.ts";

/** A stretch of a document that fits in one call. A page too long for one is cut between lines. */
export interface Range {
  pages: Page[];
  text: string;
  /** The lines around it, which help to read a table or a row that crosses its ends. */
  before: Page[];
  after: Page[];
  /** The whole pages whose images go with it. */
  pictured: Page[];
}

const MAX_IMAGES = 8;
const CONTEXT_LINES = 4;

export function rangeName({ pages }: Range): string {
  const [first, last] = [pages[0]?.number, pages.at(-1)?.number];
  return first === last ? `page ${first}` : `pages ${first} to ${last}`;
}

function pieces(page: Page, maxCharacters: number): { page: Page; text: string }[] {
  const text = compactText([page]);
  if (text.length <= maxCharacters || page.lines.length < 2) return [{ page, text }];
  const half = page.lines.length >> 1;
  return [page.lines.slice(0, half), page.lines.slice(half)].flatMap((lines) =>
    pieces({ ...page, lines }, maxCharacters),
  );
}

export function rangesOf(document: Document, maxCharacters: number, hasImage: (page: Page) => boolean): Range[] {
  const ranges: Range[] = [];
  for (const { page, text } of document.pages.flatMap((whole) => pieces(whole, maxCharacters))) {
    const last = ranges.at(-1);
    if (
      last &&
      last.text.length + text.length < maxCharacters &&
      [...last.pages, page].filter(hasImage).length <= MAX_IMAGES
    ) {
      last.pages.push(page);
      last.text += `\n${text}`;
    } else ranges.push({ pages: [page], text, before: [], after: [], pictured: [] });
  }
  const cut = (page: Page | undefined, start: number, end?: number) =>
    page ? [{ ...page, lines: page.lines.slice(start, end) }] : [];
  return ranges.map((range, index) => {
    const previous = ranges[index - 1]?.pages.at(-1);
    // The top of the page that a range starts in, or comes after, is where a table's header most likely is.
    const whole = document.pages.find((page) => page.number === previous?.number);
    const tail = cut(previous, -CONTEXT_LINES);
    const shown = new Set([...tail, ...range.pages].flatMap((page) => page.lines));
    const head = cut(whole, 0, CONTEXT_LINES)
      .map((page) => ({ ...page, lines: page.lines.filter((line) => !shown.has(line)) }))
      .filter((page) => page.lines.length);
    return {
      ...range,
      before: [...head, ...tail],
      pictured: document.pages.filter(
        (page) => hasImage(page) && range.pages.some(({ number }) => number === page.number),
      ),
      after: cut(ranges[index + 1]?.pages[0], 0, CONTEXT_LINES),
    };
  });
}
