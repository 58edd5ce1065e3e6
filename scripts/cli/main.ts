#!/usr/bin/env node
import { CommanderError } from "commander";
import { SetupError } from "../../pipeline/base/errors.ts";
import { program } from "./program.ts";

// `pawl read FILE | head` is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    const [{ say }, { maskText }] = await Promise.all([
      import("./terminal.ts"),
      import("../../pipeline/values/mask.ts"),
    ]);
    say(
      error instanceof SetupError
        ? `error: ${error.message}`
        : `error: this is a fault in Pawl. Please report it.\n${maskText(String(error instanceof Error ? error.stack : error))}`,
    );
    process.exitCode = 2;
  }
}
