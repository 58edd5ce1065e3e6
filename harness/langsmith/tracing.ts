import type { BaseCallbackHandler } from "@langchain/core/callbacks/base";
import type { Client } from "langsmith";
import { messageOf } from "../../pipeline/base/errors.ts";
import { fetchThroughProxy } from "../../pipeline/base/http.ts";
import type { Definition } from "../datasets/definition.ts";
import { sensitiveNames } from "../datasets/privacy.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { langsmithUrl, langsmithVariable, PREFIXES } from "./variables.ts";

export interface Tracing {
  url: string;
  /** Tracers that hide what these datasets want hidden. */
  callbacksFor(datasets: readonly Definition[]): Promise<BaseCallbackHandler[]>;
  flush(): Promise<void>;
}

const SWITCHES = PREFIXES.flatMap((prefix) => [`${prefix}TRACING`, `${prefix}TRACING_V2`]);
/** After a request that got no answer, traces are dropped for this long, so that they cannot queue up behind an outage. */
const REST_MS = 30_000;
const FLUSH_MS = 60_000;

/** The client would retry a failed batch and log it. Answering in the server's place turns an outage into one warning. */
function forgivingFetch(send: typeof fetch, onFailure: (cause: string) => void, closed: AbortSignal): typeof fetch {
  let restUntil = 0;
  return async (url, init) => {
    if (Date.now() < restUntil) return Response.json({});
    try {
      const response = await send(url, { ...init, signal: AbortSignal.any([closed, init?.signal ?? closed]) });
      const body = await response.text();
      // An older server answers 404 to these, and the client then sends plain batches.
      if (response.status === 404 && String(url).endsWith("/runs/multipart")) return new Response(body, response);
      if (response.ok) return Response.json(String(url).endsWith("/info") ? JSON.parse(body) : {});
      if (!String(url).endsWith("/info")) onFailure(`status ${response.status}`);
    } catch (error) {
      restUntil = Date.now() + REST_MS;
      onFailure(messageOf(error));
    }
    return Response.json({});
  };
}

/** Null unless LangSmith's own variables switch tracing on. */
export function openTracing({ env, settings }: Workspace, warn: (message: string) => void): Tracing | null {
  // Left set, they would make LangChain trace by itself, past the masking and the datasets' allow lists.
  for (const name of SWITCHES) delete process.env[name];
  if (!SWITCHES.some((name) => env[name] === "true")) return null;
  const clients = new Map<boolean, Client>();
  const closing = new AbortController();
  let failure: string | undefined;
  const fail = (cause: string) => {
    failure ??= cause;
  };
  const send = forgivingFetch(fetchThroughProxy(env), fail, closing.signal);
  return {
    url: langsmithUrl(env),
    async callbacksFor(datasets) {
      const [{ tracingClient }, { LangChainTracer }] = await Promise.all([
        import("./client.ts"),
        import("@langchain/core/tracers/tracer_langchain"),
      ]);
      const hidesText =
        settings.langsmith.hide === "documents" || datasets.some(({ fields }) => sensitiveNames(fields).size > 0);
      const client = clients.get(hidesText) ?? tracingClient(env, hidesText, send);
      clients.set(hidesText, client);
      return [new LangChainTracer({ client, projectName: langsmithVariable(env, "PROJECT") ?? "pawl" })];
    },
    async flush() {
      if (!clients.size) return;
      const timer = setTimeout(() => closing.abort(new Error("no answer in time")), FLUSH_MS);
      try {
        await (await import("@langchain/core/callbacks/promises")).awaitAllCallbacks();
        await Promise.all([...clients.values()].map((client) => client.awaitPendingTraceBatches()));
      } catch (error) {
        fail(messageOf(error));
      }
      clearTimeout(timer);
      if (failure) warn(`Some traces did not reach LangSmith (${failure}). The run itself is not affected.`);
    },
  };
}
