import { say } from "./terminal.ts";

/** Aborts on the first Ctrl-C or SIGTERM, to let work in hand finish. A second one ends the process at once. */
export function shutdownSignal(): AbortSignal {
  const controller = new AbortController();
  const stop = () => {
    for (const name of ["SIGINT", "SIGTERM"]) process.off(name, stop);
    say("Stopping once the jobs in hand are done. Press Ctrl-C again to stop now: they will be taken up later.");
    controller.abort();
  };
  for (const name of ["SIGINT", "SIGTERM"]) process.on(name, stop);
  return controller.signal;
}
