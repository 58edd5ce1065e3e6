#!/usr/bin/env node
import { run } from "./run.ts";

// `pawl read FILE | head` is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

await run(process.argv.slice(2));
