import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { onTestFinished } from "vitest";

/** Starts the built `pawl` command. `done` gives its exit code and output; it is killed when the test ends. */
export function startPawl(cwd, args, env = {}) {
  const child = spawn(process.execPath, [process.env.TEST_PAWL, ...args.map(String)], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  onTestFinished(() => void child.kill("SIGKILL"));
  const done = new Promise((resolve) => child.on("close", (code) => resolve({ code, ...output })));
  return { child, output, done };
}

export function pawl(cwd, args, env = {}) {
  return startPawl(cwd, args, env).done;
}

/** The one object that a command prints with `--json`. Throws if it could not run. */
export async function pawlJson(cwd, args, env = {}) {
  const { code, stdout, stderr } = await pawl(cwd, [...args, "--json"], env);
  if (code === 2) throw new Error(`pawl ${args[0]} could not run: ${stderr}`);
  return JSON.parse(stdout);
}

export function jsonLines(text) {
  return text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

export function readJsonLines(path) {
  return jsonLines(readFileSync(path, "utf8"));
}
