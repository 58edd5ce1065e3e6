import { fork, spawn } from "node:child_process";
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

const idleProcesses = [];

/**
 * Runs the built command in a process that has run others before, since starting takes far longer than most commands do.
 * Use `startPawl` for what only a new process shows, and for a module of the workspace that changes between calls.
 */
export async function pawl(cwd, args, env = {}) {
  const child = idleProcesses.pop() ?? fork(new URL("warm-process.js", import.meta.url), { execArgv: [] });
  let isDone = false;
  onTestFinished(() => void (isDone || child.kill("SIGKILL")));
  const result = await new Promise((resolve, reject) => {
    const onExit = (code) => reject(new Error(`pawl ${args[0]} ended its process, with ${code}`));
    child.once("exit", onExit).once("message", (message) => {
      child.off("exit", onExit);
      resolve(message);
    });
    child.send({ cwd, args: args.map(String), env: { ...process.env, ...env } });
  });
  isDone = true;
  idleProcesses.push(child);
  return result;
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
