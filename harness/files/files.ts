import { randomUUID } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { decodeText } from "../../pipeline/read/bytes/decode.ts";
import { isLfsPointer, LFS_POINTER } from "../../pipeline/read/bytes/lfs-pointer.ts";

/** Makes the folder only when it turns out to be missing, since a run writes thousands of small files. */
function writeNew(path: string, content: string | Uint8Array, flush: boolean): void {
  const write = () => writeFileSync(path, content, { encoding: "utf8", flag: "wx", flush });
  try {
    write();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    mkdirSync(dirname(path), { recursive: true });
    write();
  }
}

/** Writes beside the file and renames, so that a reader or a crash sees the old content or the new, never a part. */
export function writeAtomic(path: string, content: string | Uint8Array, { durable = false } = {}): void {
  const temporary = `${dirname(path)}${sep}.${randomUUID()}.tmp`;
  try {
    writeNew(temporary, content, durable);
    renameSync(temporary, path);
  } catch (cause) {
    if (existsSync(temporary)) rmSync(temporary);
    throw new SetupError(
      `${shown(path)}: it cannot be written (${messageOf(cause)}). Check the folder's permissions and free space.`,
      { cause },
    );
  }
}

/** Writes a new folder whole or not at all. */
export function writeFolder(path: string, files: Record<string, string>): void {
  const temporary = join(dirname(path), `.${basename(path)}.${randomUUID()}.tmp`);
  for (const [name, content] of Object.entries(files)) writeAtomic(join(temporary, name), content);
  renameSync(temporary, path);
}

export function withoutPointer(bytes: Buffer, file: string): Buffer {
  if (isLfsPointer(bytes)) throw new SetupError(`${file}: ${LFS_POINTER}`);
  return bytes;
}

/** A file that a person may have saved, in whatever encoding. */
export function readText(path: string): string {
  try {
    return decodeText(withoutPointer(readFileSync(path), shown(path)));
  } catch (cause) {
    if (cause instanceof SetupError) throw cause;
    const detail = existsSync(path)
      ? `it cannot be read as text (${messageOf(cause)}). Save it as UTF-8.`
      : "there is no such file. Check its path.";
    throw new SetupError(`${shown(path)}: ${detail}`, { cause });
  }
}

/** JSON escapes half of a surrogate pair, which a text that was cut may end in and many readers refuse. */
function wellFormed(json: string): string {
  return json.includes("\\ud")
    ? json.replace(/\\(?:ud[89a-f]..|.)/g, (found) => (found.length > 2 ? "\ufffd" : found))
    : json;
}

export function jsonText(data: unknown): string {
  return `${wellFormed(JSON.stringify(data, null, 2))}\n`;
}

export function jsonLines(rows: readonly unknown[]): string {
  return rows.map((row) => `${wellFormed(JSON.stringify(row))}\n`).join("");
}

/** A path as messages give it: from the current folder where it is inside that. */
export function shown(path: string): string {
  if (/^s3:\/\//i.test(path)) return path;
  const inner = relative(process.cwd(), path);
  return inner && !inner.startsWith("..") && !isAbsolute(inner) ? inner : path;
}

export function posix(path: string): string {
  return path.split(sep).join("/");
}

/** A document's name as a path that stays below its folder on any system. A step that cannot be one gets a hash. */
export function safePath(name: string): string {
  // File systems stop at 255 bytes for a name, and an extension must fit.
  const isSafe = (step: string) => !/^\.{0,2}$|[\\\p{Cc}]/u.test(step) && Buffer.byteLength(step) <= 250;
  const tamed = (step: string) =>
    `${[...step.replace(/^\.+|[\\\p{Cc}]/gu, "_")].slice(0, 50).join("")}-${hashOf(step)}`;
  return name.replace(/(?<=^|\/)[^/]*/g, (step) => (isSafe(step) ? step : tamed(step)));
}

export function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

export const isClutter = (name: string) => /^(?:\.|~\$|__MACOSX$|Thumbs\.db$|desktop\.ini$)/i.test(name);

/** The files below a folder, sorted, without hidden files and what operating systems leave about. */
export function listFiles(folder: string, visited: readonly string[] = []): string[] {
  if (!isFolder(folder)) return [];
  const real = realpathSync(folder);
  if (visited.includes(real)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !isClutter(entry.name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory() || (entry.isSymbolicLink() && isFolder(path)))
        return listFiles(path, [...visited, real]).map((inner) => `${entry.name}/${inner}`);
      return entry.isFile() || entry.isSymbolicLink() ? entry.name : [];
    })
    .sort();
}

export function listFolders(folder: string): string[] {
  return isFolder(folder)
    ? readdirSync(folder)
        .filter((name) => !name.startsWith(".") && isFolder(join(folder, name)))
        .sort()
    : [];
}
