import { existsSync } from "node:fs";
import { basename, join, resolve, sep } from "node:path";
import { SetupError } from "../../pipeline/base/errors.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import type { Input } from "../../pipeline/read/input.ts";
import { fileInput } from "../../pipeline/read/input.ts";
import { isFolder, listFiles, shown } from "./files.ts";

const OUTPUT = /^(?:records\.jsonl|schema\.json|quality\.json|tables\/.*\.csv|documents\/.*\.json)$/;

/** The documents at these paths, named from the folder that was given. What an earlier run wrote to `out` is no document. */
export function findInputs(paths: readonly string[], out?: string): Input[] {
  const found = [...new Set(paths.map((path) => resolve(path)))].flatMap((path) => {
    if (!existsSync(path)) throw new SetupError(`${shown(path)}: there is no such file or folder. Check its path.`);
    const files = isFolder(path)
      ? listFiles(path).map((file) => ({ file, path: join(path, file) }))
      : [{ file: basename(path), path }];
    return files.map((one) => ({ ...one, origin: isFolder(path) ? path : resolve(path, "..") }));
  });
  const isOutput = (path: string) =>
    out !== undefined && path.startsWith(out + sep) && OUTPUT.test(path.slice(out.length + 1).replaceAll(sep, "/"));
  const distinct = [...groupBy(found, ({ path }) => path).values()].flatMap(([first]) =>
    first && !isOutput(first.path) ? first : [],
  );
  if (!distinct.length)
    throw new SetupError(
      `${paths.map((path) => shown(resolve(path))).join(", ")}: there are no documents here. Hidden files are skipped.`,
    );
  const byName = groupBy(distinct, ({ file }) => file);
  const inputs = distinct.map(({ file, path, origin }) =>
    fileInput(((byName.get(file)?.length ?? 0) > 1 ? `${basename(origin)}/${file}` : file).normalize("NFC"), path),
  );
  const [clash] = [...groupBy(inputs, ({ file }) => file)].find(([, same]) => same.length > 1) ?? [];
  if (clash)
    throw new SetupError(
      `Two documents would both be called ${clash}. Give the folder that holds them both, or rename one.`,
    );
  return inputs;
}
