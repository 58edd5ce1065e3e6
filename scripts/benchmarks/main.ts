import { availableParallelism, cpus } from "node:os";
import { type Block, toMarkdown } from "../../harness/text/blocks.ts";
import { SetupError } from "../../pipeline/base/errors.ts";

const BENCHMARKS: Record<string, () => Promise<{ run(): Promise<Block[]> }>> = {
  overhead: () => import("./overhead.ts"),
  growth: () => import("./growth.ts"),
  reading: () => import("./reading.ts"),
  rows: () => import("./rows.ts"),
  dashboard: () => import("./dashboard.ts"),
  gate: () => import("./gate.ts"),
};

async function runAll(args: readonly string[]): Promise<void> {
  console.log(`Node ${process.versions.node} on ${availableParallelism()} cores (${cpus()[0]?.model})`);
  const report = (name: string, blocks: Block[]) => console.log(`\n## ${name}\n\n${toMarkdown(blocks)}`);
  // These need a dataset, so they run only by name, and alone.
  if (args[0] === "labelling") return report("labelling", await (await import("./labelling.ts")).run(args.slice(1)));
  if (args[0] === "model") return report("model", await (await import("./model.ts")).run(args.slice(1)));
  const names = args.length ? args : Object.keys(BENCHMARKS);
  const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
  if (unknown)
    throw new SetupError(
      `There is no benchmark "${unknown}". Give any of ${Object.keys(BENCHMARKS).join(", ")}, or model or labelling and a dataset.`,
    );
  for (const name of names) report(name, (await (await BENCHMARKS[name]?.())?.run()) ?? []);
}

try {
  await runAll(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof SetupError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
}
