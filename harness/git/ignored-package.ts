import { readFile } from "node:fs/promises";
import { join, relative, resolve } from "node:path";
import { z } from "zod";
import { shown } from "../files/files.ts";
import { shellWord } from "../text/shell.ts";
import { repositoryTop } from "../workspace/workflows.ts";
import { gitIn } from "./repository.ts";

const listSchema = z.record(z.string(), z.string()).optional();
const packageSchema = z.object({ dependencies: listSchema, devDependencies: listSchema });

/** Says so if Pawl is installed from a packed file that git ignores, as many a `.gitignore` has it do with `*.tgz`. */
export async function ignoredPackageWarning(folder: string): Promise<string | null> {
  const warnings = [...new Set([folder, repositoryTop(folder)])].map(async (place) => {
    const manifest = await readFile(join(place, "package.json"), "utf8")
      .then(JSON.parse)
      .catch(() => null);
    const { dependencies, devDependencies } = packageSchema.safeParse(manifest).data ?? {};
    const packed = /^file:(.+\.tgz)$/.exec(devDependencies?.pawl ?? dependencies?.pawl ?? "")?.[1];
    if (!packed) return null;
    const path = shown(resolve(place, packed));
    if (relative(repositoryTop(folder), resolve(place, packed)).startsWith(".."))
      return `${path} is outside the repository, so "npm ci" will not find it in a workflow. Copy it in, and install that copy.`;
    // It fails outside a repository, where nothing is ignored yet.
    const ignored = await gitIn(place)
      .raw("check-ignore", "--", packed)
      .catch(() => "");
    return (
      ignored.trim() &&
      `Git ignores ${path}, so "npm ci" will not find it in a workflow. Add it with: git add --force ${shellWord(path)}`
    );
  });
  return (await Promise.all(warnings)).find(Boolean) || null;
}
