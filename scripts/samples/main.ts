import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { generateDataset, KINDS } from "./generate.ts";

const output = process.argv[2] ?? "datasets";

for (const kind of KINDS) {
  const folder = join(output, kind.name);
  const files = await generateDataset(kind);
  await mkdir(join(folder, "documents"), { recursive: true });
  for (const [path, content] of files) await writeFile(join(folder, path), content);
  console.error(`Wrote ${files.size} files to ${folder}`);
}
