import { setTimeout as sleep } from "node:timers/promises";
import type { BaseCallbackHandler } from "@langchain/core/callbacks/base";
import type { Client, ClientConfig } from "langsmith";
import { messageOf } from "../../pipeline/errors.ts";
import type { Definition } from "../datasets/definition.ts";
import type { Environment, Workspace } from "../workspace/workspace.ts";
import { redactor } from "./redact.ts";

export interface Tracing {
  url: string;
  /** Tracers that hide what these datasets want hidden. */
  callbacksFor(datasets: readonly Definition[]): Promise<BaseCallbackHandler[]>;
  flush(): Promise<void>;
}

const SWITCHES = ["TRACING", "TRACING_V2"];
const PREFIXES = ["LANGSMITH_", "LANGCHAIN_"];
const TIMEOUT_MS = 10_000;

export function langsmithVariable(env: Environment, name: string): string | undefined {
  return PREFIXES.map((prefix) => env[prefix + name]).find(Boolean);
}

export function langsmithUrl(env: Environment): string {
  return langsmithVariable(env, "ENDPOINT") ?? "https://api.smith.langchain.com";
}

export async function langsmithClient({ env }: Workspace, options: ClientConfig = {}): Promise<Client> {
  const { Client } = await import("langsmith");
  return new Client({
    apiUrl: langsmithUrl(env),
    apiKey: langsmithVariable(env, "API_KEY"),
    workspaceId: langsmithVariable(env, "WORKSPACE_ID"),
    timeout_ms: TIMEOUT_MS,
    callerOptions: { maxRetries: 1 },
    ...options,
  });
}

/** Null unless LangSmith's own variables switch tracing on. */
export function openTracing(workspace: Workspace, warn: (message: string) => void): Tracing | null {
  const { env, settings } = workspace;
  const names = PREFIXES.flatMap((prefix) => SWITCHES.map((name) => prefix + name));
  // Left set, they would make LangChain trace by itself, past the masking and the datasets' allow lists.
  for (const name of names) delete process.env[name];
  if (!names.some((name) => env[name] === "true")) return null;
  const clients = new Map<string, Promise<Client>>();
  const failures: string[] = [];
  // The client logs a failed batch and goes on. Answering in its place turns an outage into one warning.
  const fetchImplementation: typeof fetch = async (url, init) => {
    const response =
      failures.length >= 3 ? null : await fetch(url, init).catch((error) => void failures.push(messageOf(error)));
    if (response && (response.ok || response.status === 404)) return response;
    if (response) failures.push(`status ${response.status}`);
    return Response.json({});
  };
  return {
    url: langsmithUrl(env),
    async callbacksFor(datasets) {
      const key = datasets.map(({ name }) => name).join("/");
      const redact = redactor(
        datasets.map(({ fields }) => fields),
        settings.langsmith.hide,
      );
      const hidden = (what: string) => langsmithVariable(env, `HIDE_${what}`) === "true" || redact;
      const client =
        clients.get(key) ??
        langsmithClient(workspace, {
          hideInputs: hidden("INPUTS"),
          hideOutputs: hidden("OUTPUTS"),
          fetchImplementation,
        });
      clients.set(key, client);
      const { LangChainTracer } = await import("@langchain/core/tracers/tracer_langchain");
      return [new LangChainTracer({ client: await client, projectName: langsmithVariable(env, "PROJECT") ?? "pawl" })];
    },
    async flush() {
      if (!clients.size) return;
      const { awaitAllCallbacks } = await import("@langchain/core/callbacks/promises");
      const sent = awaitAllCallbacks().then(() =>
        Promise.all([...clients.values()].map(async (client) => (await client).awaitPendingTraceBatches())),
      );
      const waiting = new AbortController();
      const late = sleep(2 * TIMEOUT_MS, undefined, waiting).then(
        () => failures.push("no answer in time"),
        () => {},
      );
      await Promise.race([sent.catch((error) => failures.push(messageOf(error))), late]);
      waiting.abort();
      if (failures.length)
        warn(`Some traces did not reach LangSmith (${failures[0]}). The run itself is not affected.`);
    },
  };
}
