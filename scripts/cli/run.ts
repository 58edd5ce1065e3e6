import { CommanderError } from "commander";
import { diskFullMessage } from "../../pipeline/base/disk-full.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { program } from "./program.ts";

/** Runs one command line, and sets the process's exit code. */
export async function run(args: readonly string[]): Promise<void> {
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    const isCommanders = error instanceof CommanderError;
    process.exitCode = isCommanders && error.exitCode === 0 ? 0 : 2;
    if (!isCommanders) await report(error);
  }
}

async function report(error: unknown): Promise<void> {
  const [{ say }, { maskText }] = await Promise.all([import("./terminal.ts"), import("../../pipeline/values/mask.ts")]);
  const known = error instanceof SetupError ? error.message : diskFullMessage(error);
  say(
    known
      ? `error: ${known}`
      : `error: this is a fault in Pawl. Please report it.\n${maskText(String(error instanceof Error ? error.stack : error))}`,
  );
}
