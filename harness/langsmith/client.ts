import { Client, type ClientConfig } from "langsmith";
import type { RunUpdate } from "langsmith/schemas";
import type { Environment } from "../../pipeline/base/http.ts";
import { fetchThroughProxy } from "../../pipeline/base/http.ts";
import { withoutKeys } from "../../pipeline/base/secrets.ts";
import { MASK, maskText } from "../../pipeline/values/mask.ts";
import { waitingOutLimits } from "./rate-limit.ts";
import { redact } from "./redact.ts";
import { isHidden, langsmithUrl, langsmithVariable } from "./variables.ts";

const TIMEOUT_MS = 10_000;

/** The client reads only the process's variables by itself, and not those of `.env`. */
function configOf(env: Environment): ClientConfig {
  return {
    apiUrl: langsmithUrl(env),
    apiKey: langsmithVariable(env, "API_KEY"),
    workspaceId: langsmithVariable(env, "WORKSPACE_ID"),
    hideInputs: isHidden(env, "INPUTS"),
    hideOutputs: isHidden(env, "OUTPUTS"),
    hideMetadata: isHidden(env, "METADATA"),
    timeout_ms: TIMEOUT_MS,
    callerOptions: { maxRetries: 1 },
  };
}

/** It batches nothing by itself, so that a run exists before its feedback arrives, and a failure is thrown and not just logged. */
export function experimentClient(env: Environment): Client {
  return new Client({
    ...configOf(env),
    autoBatchTracing: false,
    fetchImplementation: waitingOutLimits(fetchThroughProxy(env), TIMEOUT_MS),
  });
}

/** The client's own hooks reach inputs and outputs, but not a model's settings, which can hold its key. */
export function tracingClient(env: Environment, hidesText: boolean, fetchImplementation: typeof fetch): Client {
  const keys = Object.keys(env).flatMap((name) => (/_API_KEY$|^PAWL_HEADER_/.test(name) ? [env[name]] : []));
  const masked = <Run extends RunUpdate>(run: Run): Run => ({
    ...run,
    inputs: run.inputs && redact(run.inputs, hidesText),
    outputs: run.outputs && redact(run.outputs, hidesText),
    error: run.error && (hidesText ? MASK : maskText(withoutKeys(run.error, keys))),
    extra: run.extra && { metadata: run.extra.metadata ?? {} },
    serialized: undefined,
    events: undefined,
    child_runs: undefined,
  });
  class MaskingClient extends Client {
    override createRun(...[run, options]: Parameters<Client["createRun"]>) {
      return super.createRun(masked(run), options);
    }
    override updateRun(...[id, run, options]: Parameters<Client["updateRun"]>) {
      return super.updateRun(id, masked(run), options);
    }
  }
  return new MaskingClient({ ...configOf(env), fetchImplementation });
}
