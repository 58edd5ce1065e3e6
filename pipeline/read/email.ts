import PostalMime, { type Address, type Attachment } from "postal-mime";
import { checkPageCount, Unreadable } from "./bytes/unreadable.ts";
import type { Page } from "./page/document.ts";
import { withLeftOut } from "./page/document.ts";
import { oneLine } from "./page/tidy.ts";
import { cellRows, gridPages, squeezed } from "./text/grid.ts";
import { readHtml } from "./text/html/html.ts";
import { plainRows } from "./text/plain.ts";

/** A picture in the message's own text that is smaller than this is a logo or a signature. */
const SMALLEST_SCAN_BYTES = 40_000;
/** What mail programs add by themselves. */
const NOT_A_DOCUMENT = /^(?:application\/(?:x-)?(?:pkcs7|pgp)-signature|text\/(?:calendar|(?:x-)?vcard))/;

const nameOf = (address?: Address) => [address?.name, address?.address].filter(Boolean).join(" ");

function isDocument({ mimeType, disposition, contentId, content }: Attachment): boolean {
  const isDecoration = mimeType.startsWith("image/") && (disposition === "inline" || Boolean(contentId));
  return !NOT_A_DOCUMENT.test(mimeType) && !(isDecoration && Buffer.byteLength(content) < SMALLEST_SCAN_BYTES);
}

/** The attachments' pages, and then the message itself, which is usually only their covering note. */
export async function readEmail(
  bytes: Uint8Array,
  readPart: (file: string, bytes: Uint8Array) => Promise<Page[]>,
): Promise<Page[]> {
  const { from, subject, date, text, html, attachments } = await PostalMime.parse(bytes);
  const pages: Page[] = [];
  const leftOut: string[] = [];
  for (const { filename, content } of attachments.filter(isDocument)) {
    const name = oneLine(filename ?? "without a name");
    try {
      pages.push(
        ...(await readPart(name, typeof content === "string" ? Buffer.from(content) : new Uint8Array(content))),
      );
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      leftOut.push(`the attachment ${name}, which cannot be read (${error.kind})`);
    }
    checkPageCount(pages.length);
  }
  // Not "From" and "Date", which would be taken for the vendor and the date of what is attached.
  const headers = Object.entries({ Sender: nameOf(from), Sent: date?.slice(0, 10), Subject: subject }).flatMap(
    ([label, value]) => (value ? cellRows(`${label}: ${value}`) : []),
  );
  const body = html ? readHtml(html) : { rows: plainRows(text ?? ""), leftOut: [] };
  const [message] = gridPages([squeezed([...body.rows, [], ...headers])]);
  return [...pages, ...(message ? [withLeftOut(message, [...leftOut, ...body.leftOut])] : [])].map((page, index) => ({
    ...page,
    number: index + 1,
  }));
}
