import { availableParallelism, cpus } from "node:os";
import { type Block, toMarkdown } from "../../harness/text/blocks.ts";

const BENCHMARKS: Record<string, () => Promise<{ run(): Promise<Block[]> }>> = {
  overhead: () => import("./overhead.ts"),
  growth: () => import("./growth.ts"),
  reading: () => import("./reading.ts"),
  rows: () => import("./rows.ts"),
  dashboard: () => import("./dashboard.ts"),
  gate: () => import("./gate.ts"),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(BENCHMARKS).join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.versions.node} on ${availableParallelism()} cores (${cpus()[0]?.model})`);
for (const name of names) {
  const blocks = (await (await BENCHMARKS[name]?.())?.run()) ?? [];
  console.log(`\n## ${name}\n\n${toMarkdown(blocks)}`);
}
