// Checks the direction of every import. Biome finds cycles, but would need a block of settings for each folder to do this.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { importFault } from "./layers.ts";

const RELATIVE_IMPORT = /\b(?:from|import)[\s(]+"(\.\.?\/[^"]+)"/g;

const listed = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "*.ts", "*.tsx"]);
const files = String(listed).split("\0").filter(existsSync);

const faults = files.flatMap((file) => {
  const source = readFileSync(file, "utf8");
  return [...source.matchAll(RELATIVE_IMPORT)].flatMap(({ 1: specifier = "", index }) => {
    const imported = posix.join(posix.dirname(file), specifier);
    const fault = existsSync(imported) && importFault(file, imported);
    return fault ? `${file}:${source.slice(0, index).split("\n").length}: it imports ${imported}, but ${fault}.` : [];
  });
});

if (faults.length) {
  console.error(`${faults.join("\n")}\nMove what is shared down, or change the table in scripts/lint/layers.ts.`);
  process.exitCode = 1;
} else console.log(`Checked the imports of ${files.length} files.`);
