import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { jsonLines } from "../../harness/files/files.ts";
import { packagedPath } from "../../harness/files/installation.ts";

export const PAWL = packagedPath("dist", "scripts", "cli", "main.js");

export interface Measured {
  seconds: number;
  megabytes: number;
  /** Processor time over all its threads. */
  cpuSeconds: number;
  stdout: string;
}

const REPORT_USAGE = `data:text/javascript,${encodeURIComponent(
  `import{isMainThread as m}from"node:worker_threads";if(m)process.on("exit",()=>console.error("usage "+JSON.stringify(process.resourceUsage())))`,
)}`;

export function cleanEnvironment(env: Record<string, string> = {}): NodeJS.ProcessEnv {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(OPENAI_|LANGSMITH_|LANGCHAIN_|GITHUB_|PAWL_|DATABASE_URL)/.test(name),
  );
  return { ...Object.fromEntries(own), ...env };
}

/** Runs Node to the end. Without `usage` nothing is loaded into it, and only the time is known. */
export async function measure(
  cwd: string,
  args: string[],
  env: Record<string, string> = {},
  usage = false,
): Promise<Measured> {
  const start = performance.now();
  const child = spawn(process.execPath, [...(usage ? ["--import", REPORT_USAGE] : []), ...args], {
    cwd,
    env: cleanEnvironment(env),
    stdio: ["ignore", "pipe", "pipe"],
  });
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  const seconds = (performance.now() - start) / 1000;
  if (code !== 0) throw new Error(`${args.join(" ")} exited with ${code}: ${stderr}`);
  const used: Partial<NodeJS.ResourceUsage> = JSON.parse(/^usage (.*)$/m.exec(stderr)?.[1] ?? "{}");
  return {
    seconds,
    stdout,
    megabytes: (used.maxRSS ?? 0) / 1024,
    cpuSeconds: ((used.userCPUTime ?? 0) + (used.systemCPUTime ?? 0)) / 1e6,
  };
}

export async function inScratch<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "pawl-bench-"));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Lends a workspace with the dataset `letters`: synthetic texts of about a kilobyte, with one field each. */
export function withLetters<T>(count: number, use: (home: string) => Promise<T>): Promise<T> {
  return inScratch((home) => {
    const folder = join(home, "datasets", "letters");
    const files = Array.from({ length: count }, (_, index) => `${index}.txt`);
    mkdirSync(join(folder, "documents"), { recursive: true });
    writeFileSync(join(folder, "dataset.yaml"), "format: 1\nfields:\n  vendor: text\n");
    writeFileSync(join(folder, "labels.jsonl"), jsonLines(files.map((file) => ({ file, values: { vendor: "Acme" } }))));
    for (const file of files)
      writeFileSync(
        join(folder, "documents", file),
        `Vendor: Acme\nLetter ${file}\n${"We have received your order.\n".repeat(36)}`,
      );
    return use(home);
  });
}

export const secondsText = (seconds: number) => `${seconds.toFixed(seconds < 1 ? 3 : 1)} s`;
export const ratioText = (value: number, baseline: number) => (value / baseline).toFixed(2);
