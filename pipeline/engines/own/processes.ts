import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { onExit } from "signal-exit";
import { SetupError } from "../../base/errors.ts";
import type { Environment } from "../../base/http.ts";
import { own } from "../../base/own.ts";

export interface Place {
  cwd: string;
  env: Environment;
}

export interface Running {
  child: ChildProcess;
  /** The last of what it has written to stderr. */
  stderr(): string;
  /** Its exit code or signal. Rejects if it could not be started. */
  ended: Promise<number | string>;
  /** Signals it and all that it has started. */
  stop(signal?: NodeJS.Signals): void;
}

const STDERR_KEPT = 8000;
/** A process that has left the group may hold the pipes open for ever. */
const PIPE_GRACE_MS = 2000;

function signalGroup({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  if (pid === undefined) return;
  if (process.platform === "win32") return void spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"]);
  try {
    process.kill(-pid, signal);
  } catch {
    // It has ended already.
  }
}

/** Starts a program with no shell, in a process group of its own, which ends when it does or when Pawl does. */
export function startProcess([program = "", ...args]: readonly string[], { cwd, env }: Place): Running {
  const detached = process.platform !== "win32";
  const child = spawn(program, args, { cwd, env, detached, stdio: ["ignore", "pipe", "pipe"] });
  const stop = (signal: NodeJS.Signals = "SIGKILL") => signalGroup(child, signal);
  const forget = onExit(() => stop());
  let stderr = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(-STDERR_KEPT);
  });
  child.on("exit", () => {
    stop();
    setTimeout(() => [child.stdout, child.stderr].map((pipe) => pipe.destroy()), PIPE_GRACE_MS).unref();
  });
  const ended = new Promise<number | string>((resolve, reject) => {
    child.on("close", (code, signal) => resolve(code ?? signal ?? 1));
    child.on("error", (cause: NodeJS.ErrnoException) => {
      const remedy =
        cause.code === "EACCES"
          ? "Make it executable, or put its interpreter before it"
          : "Install it, or correct its name. The program and each argument are separate items of the list";
      reject(
        new SetupError(`The engine's command ${program} cannot be started (${cause.code}). ${remedy}.`, { cause }),
      );
    });
  }).finally(forget);
  return { child, stderr: () => stderr, ended, stop };
}

export const endingText = (ending: number | string) =>
  typeof ending === "number" ? `exited with ${ending}` : `was ended by ${ending}`;

/** Each placeholder is filled once, so that one in a file's name stays text. */
export function filledIn(words: readonly string[], values: Record<string, string>): string[] {
  return words.map((word) => word.replace(/\{(\w+)\}/g, (whole, name) => own(values, name) ?? whole));
}

export const usesPlaceholder = (words: readonly string[], name: string) =>
  words.some((word) => word.includes(`{${name}}`));
