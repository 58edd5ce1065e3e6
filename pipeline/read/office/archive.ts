import { posix } from "node:path";
import { unzipSync } from "fflate";
import { decodeText } from "../bytes/decode.ts";
import { LIMITS, megabytes } from "../bytes/limits.ts";
import { damaged, tooLarge } from "../bytes/unreadable.ts";
import { type Element, findAll, parseXml, type Stream } from "../text/markup.ts";

/** The XML parts of an Office file, by their paths in lower case. */
export type Archive = Map<string, Uint8Array>;

export interface Relation {
  id: string;
  /** The last word of the relation's type, such as `worksheet`. */
  type: string;
  path: string;
}

export function openArchive(bytes: Uint8Array): Archive {
  const isPart = (name: string) => /\.(xml|rels)$/i.test(name);
  let unpacked = 0;
  // The first pass only adds up the declared sizes; fflate never writes more than these.
  unzip(bytes, ({ name, originalSize }) => {
    if (isPart(name)) unpacked += originalSize;
    return false;
  });
  if (unpacked > LIMITS.unpackedBytes)
    throw tooLarge(`${megabytes(unpacked)} once unpacked`, megabytes(LIMITS.unpackedBytes));
  const parts = Object.entries(unzip(bytes, ({ name }) => isPart(name)));
  return new Map(parts.map(([name, content]) => [name.replaceAll("\\", "/").toLowerCase(), content]));
}

function unzip(bytes: Uint8Array, filter: (entry: { name: string; originalSize: number }) => boolean) {
  try {
    return unzipSync(bytes, { filter });
  } catch (cause) {
    throw damaged("Office or ZIP file", cause);
  }
}

export function parsePart(archive: Archive, path: string | undefined, stream?: Stream): Element | undefined {
  const content = path === undefined ? undefined : archive.get(path.toLowerCase());
  return content && parseXml(decodeText(content), stream);
}

/** What a part refers to. The path "" gives the relations of the file as a whole. */
export function relationsOf(archive: Archive, path: string): Relation[] {
  const { dir, base } = posix.parse(path);
  return findAll(parsePart(archive, posix.join(dir, "_rels", `${base}.rels`)), "Relationship").map(
    ({ attributes: { Id = "", Type = "", Target = "" } }) => ({
      id: Id,
      type: posix.basename(Type),
      path: posix.resolve("/", dir, Target).slice(1),
    }),
  );
}
