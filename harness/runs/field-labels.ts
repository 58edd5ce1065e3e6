import { hashOf } from "../../pipeline/base/hash.ts";
import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import { comparisonOf } from "../datasets/dataset.ts";
import type { DocumentOutput } from "./document-output.ts";

/**
 * For each field, a hash of how it is compared and of its labels in all of a run's documents. Their contents' hashes
 * go into it, so that nobody who lacks the documents can test a guess. The fields of a list or an object share one.
 */
export function fieldLabelsOf(fields: Fields, outputs: readonly DocumentOutput[]): Record<string, string> {
  const read = outputs.filter(({ sha256 }) => sha256).sort((a, b) => (a.file < b.file ? -1 : 1));
  if (!read.length) return {};
  return Object.fromEntries(
    Object.entries(fields).flatMap(([key, field]) => {
      const labels = read.map(({ file, sha256, cells, unscored = [] }) =>
        JSON.stringify([
          file,
          sha256,
          cells.flatMap(({ expected }) => (expected?.path[0] === key ? expected : [])),
          unscored.filter((path) => path === key || path.startsWith(`${key}.`) || path.startsWith(`${key}[`)),
        ]),
      );
      const hash = hashOf([comparisonOf({ [key]: field }), ...labels]);
      return leavesOf({ [key]: field }).map(({ name }) => [name, hash]);
    }),
  );
}
