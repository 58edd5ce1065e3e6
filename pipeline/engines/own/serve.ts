import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { SetupError } from "../../base/errors.ts";
import type { Place } from "./processes.ts";
import { endingText, filledIn, startProcess } from "./processes.ts";
import { PipelineFault, quotedEnd } from "./reply.ts";
import type { ServerClient } from "./server.ts";

const POLL_MS = 100;
const STOP_GRACE_MS = 5000;

export async function freeLoopbackUrl(): Promise<string> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return `http://127.0.0.1:${port}/`;
}

const unlessDown = (error: unknown) => (error instanceof PipelineFault ? undefined : Promise.reject(error));

/** Starts a user's server, and waits until it answers. */
export async function startServer(
  command: readonly string[],
  { cwd, env, url, seconds }: Place & { url: string; seconds: number },
  client: ServerClient,
) {
  const { host, port } = new URL(url);
  // It might run older code, and its results would pass for those of the files here.
  if ((await client.describe().catch(unlessDown)) !== undefined)
    throw new SetupError(`Another server is at ${host} already. Stop it, or leave out engine.url to have a free port.`);
  const { child, ended, stderr, stop } = startProcess(filledIn(command, { port }), {
    cwd,
    env: { ...env, PORT: port },
  });
  child.stdout?.resume();
  const failure = (what: string, remedy: string) => {
    const said = quotedEnd(stderr(), env);
    return new SetupError(`The engine's server ${what}. ${remedy}${said && ` Its stderr ended with:\n${said}`}`);
  };
  /** Rejects when the server ends. */
  const gone = ended.then((ending) =>
    Promise.reject(failure(endingText(ending), "Run the command under engine.serve by hand.")),
  );
  gone.catch(() => {});
  const close = async () => {
    stop("SIGTERM");
    const timer = setTimeout(stop, STOP_GRACE_MS);
    await ended.catch(() => {});
    clearTimeout(timer);
  };
  try {
    for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(POLL_MS)) {
      const description = await Promise.race([gone, client.describe().catch(unlessDown)]);
      if (description) return { description, gone, close };
    }
    throw failure(
      `did not answer at ${host} within ${seconds} s`,
      "Have it listen on the port in PORT or {port}, or raise engine.timeoutSeconds.",
    );
  } catch (error) {
    await close();
    throw error;
  }
}
