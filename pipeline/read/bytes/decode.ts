import { isUtf8 } from "node:buffer";
import { decodeAs, decodeLegacy } from "./code-pages.ts";

const BYTE_ORDER_MARKS: [encoding: string, mark: number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];
const SAMPLE = 8192;
const CONTROLS = /[^\P{Cc}\t-\r]/gu;
const NEVER_IN_TEXT = /[\p{Cn}\p{Co}\p{Cs}\ufffd]|[^\P{Cc}\t-\r]/u;
const DECLARATION = /^\s*<(?:\?xml[^>]*\sencoding|[\s\S]*?\bmeta\s[^>]*charset)\s*=\s*["']?([\w-]+)/i;

/** The text of a file in any common encoding, with `\n` for line ends. Throws if the bytes are not text. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const wide = markedEncoding(buffer) ?? unmarkedEncoding(buffer);
  const text = withoutPadding(wide ? decodeAs(buffer, wide) : decodeNarrow(buffer));
  if (isBinary(text)) throw new Error("it holds binary data, not text");
  return text.replace(/^\ufeff+/, "").replace(/\r\r\n|\r\n?/g, "\n");
}

function markedEncoding(bytes: Buffer): string | undefined {
  return BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
}

/** Without a mark, UTF-16 and UTF-32 show by the zero bytes that come with spaces, digits and Latin letters. */
function unmarkedEncoding(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, SAMPLE);
  if (!sample.includes(0) || bytes.length % 2 !== 0) return undefined;
  const readings = BYTE_ORDER_MARKS.flatMap(([encoding]) => {
    // The sample may end in the middle of a surrogate pair.
    const text = withoutPadding(decodeAs(sample, encoding)).replace(/\p{Cs}$/u, "");
    const ascii = text.match(/[\t-~]/g)?.length ?? 0;
    return ascii >= Math.max(2, text.length / 50) && !NEVER_IN_TEXT.test(text) ? [{ encoding, ascii }] : [];
  });
  return readings.sort((a, b) => b.ascii - a.ascii)[0]?.encoding;
}

function decodeNarrow(marked: Buffer): string {
  const bytes = marked.toString("hex", 0, 3) === "efbbbf" ? marked.subarray(3) : marked;
  if (isUtf8(bytes)) return bytes.toString("utf8");
  const start = bytes.toString("latin1", 0, SAMPLE);
  if (isBinary(withoutPadding(start).replace(/[\x80-\x9f]/g, " "))) return start;
  return decodeMixed(bytes) ?? decodeLegacy(bytes, DECLARATION.exec(start)?.[1]);
}

/** UTF-8 with some lines added by an older program. Legacy text is almost never valid UTF-8 by chance. */
function decodeMixed(bytes: Buffer): string | undefined {
  const lenient = bytes.toString("utf8");
  const broken = lenient.match(/\ufffd/g)?.length ?? 0;
  const sound = lenient.match(/[\u00a0-\u017f\u2010-\u20ac]/g)?.length ?? 0;
  const foreign = lenient.match(/[\u0180-\ufffc]/g)?.length ?? 0;
  if (sound < broken && foreign < 4 * broken) return undefined;
  return bytes.toString("latin1").replace(/[\x80-\xff]+/g, (run) => {
    const piece = Buffer.from(run, "latin1");
    return isUtf8(piece) || run.length > 3 ? piece.toString("utf8") : decodeAs(piece, "windows-1252");
  });
}

/** Old exports end in zero bytes or in DOS's end-of-file character. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && (text[end - 1] === "\0" || text[end - 1] === "\x1a")) end--;
  return text.slice(0, end);
}

function isBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE);
  const controls: string[] = sample.match(CONTROLS) ?? [];
  return controls.length > Math.max(controls.includes("\0") ? 0 : 2, sample.length * 0.03);
}
