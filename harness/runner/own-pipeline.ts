import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SetupError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { proxyOf } from "../../pipeline/base/http.ts";
import { commandRunner } from "../../pipeline/engines/own/command.ts";
import type { CustomEngine, EngineInput } from "../../pipeline/engines/own/interface.ts";
import type { OwnPipeline } from "../../pipeline/engines/own/pipeline.ts";
import { UNNAMED_MODEL } from "../../pipeline/engines/own/pipeline.ts";
import { PipelineFault } from "../../pipeline/engines/own/reply.ts";
import { freeLoopbackUrl, startServer } from "../../pipeline/engines/own/serve.ts";
import { serverClient } from "../../pipeline/engines/own/server.ts";
import type { OwnEngineSettings } from "../workspace/engine-settings.ts";
import { replaceablePrompts } from "../workspace/engine-settings.ts";
import { assertWatchMatches, changeGuard, codeFiles, hashOfFiles } from "../workspace/watched-files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { headersOf } from "./connection.ts";
import { loadCustomEngine } from "./plugins.ts";

const TIMEOUT_SECONDS = 300;
/** A pipeline's model is often chosen by a variable. */
const MODEL_VARIABLE = /(?:MODEL(?:_NAME|_ID)?|BASE_URL|API_BASE|DEPLOYMENT(?:_NAME)?)$/;
/** A request that a dying server breaks off fails a moment before its exit is seen. */
const EXIT_NOTICE_MS = 200;

type Transport = Pick<OwnPipeline, "name" | "model" | "kind" | "isVersioned" | "run" | "close"> & {
  version?: unknown;
  url?: string;
};

function inProcess(custom: CustomEngine, isVersioned: boolean): Transport {
  const { name, model = null, version } = custom;
  const run = async (input: EngineInput) => JSON.parse(JSON.stringify((await custom.extract(input)) ?? null));
  return { name, model, kind: "in-process", version, isVersioned: isVersioned || version !== undefined, run };
}

async function onServer({ root, env }: Workspace, settings: OwnEngineSettings): Promise<Transport> {
  const { serve, timeoutSeconds: seconds = TIMEOUT_SECONDS } = settings;
  const url = settings.url ?? (await freeLoopbackUrl());
  const headers = headersOf(settings.headers, "engine", env);
  const client = await serverClient({ url, headers, env, proxy: proxyOf(serve ? {} : env) });
  const started = serve && (await startServer(serve, { cwd: root, env, url, seconds }, client));
  const description =
    started?.description ??
    (await client.describe().catch((error) => {
      throw error instanceof PipelineFault ? new SetupError(`The engine's server: ${error.message}`) : error;
    }));
  if (!description) throw new SetupError(`The engine's server at ${new URL(url).host} is not ready. Run again later.`);
  return {
    name: "server",
    model: description.model ?? UNNAMED_MODEL,
    kind: "server",
    url,
    version: description.version,
    isVersioned: Boolean(description.version),
    close: started?.close,
    run: (input, { signal }) =>
      client.extract(input, signal, description).catch(async (error) => {
        if (started) await Promise.race([started.gone, sleep(EXIT_NOTICE_MS)]);
        throw error;
      }),
  };
}

/** The pipeline that the settings describe, or `custom` where a program has given one. A server is started here. */
export async function openOwnPipeline(
  workspace: Workspace,
  settings: OwnEngineSettings,
  custom: CustomEngine | undefined,
  warn: (message: string) => void,
): Promise<OwnPipeline & { url?: string }> {
  const { root, env } = workspace;
  const { command, serve, url, module, prompts = [], watch = [], timeoutSeconds = TIMEOUT_SECONDS } = settings;
  assertWatchMatches(root, settings);
  const files = codeFiles(root, settings);
  const variables = Object.entries(url && !serve ? {} : env).filter(([name]) => MODEL_VARIABLE.test(name));
  const inputs = [command, serve, url, hashOfFiles(root, files), hashOf(Object.fromEntries(variables))];
  const replaceable = replaceablePrompts(settings);
  const readFromTree = prompts.filter((path) => !replaceable.includes(path) && existsSync(resolve(root, path)));
  const assertUnchanged = changeGuard(root, [...files, ...readFromTree]);
  // With neither list, nobody has said what it reads: a prompt beside its code could change unseen.
  const isDeclared = prompts.length + watch.length > 0;

  const transportOf = async (): Promise<Transport> => {
    if (custom) return inProcess(custom, false);
    if (module) return inProcess(await loadCustomEngine(resolve(root, module)), isDeclared);
    if (!command) return onServer(workspace, settings);
    const run = commandRunner(command, { cwd: root, env });
    return { name: "command", model: UNNAMED_MODEL, kind: "command", isVersioned: isDeclared && files.length > 0, run };
  };
  const { version, ...transport } = await transportOf();
  const isExternal = transport.kind !== "in-process";
  if (!transport.isVersioned && (isExternal || (module && !custom && transport.model))) {
    const cause =
      transport.kind === "server"
        ? "the engine's server reports no version. Have it give one"
        : isDeclared
          ? "the engine's command names no file. List its code under engine.watch"
          : "nothing says which files the engine reads. List them under engine.prompts or engine.watch";
    warn(`No result is reused from earlier runs, since ${cause}.`);
  }
  return {
    ...transport,
    model: settings.model ?? transport.model,
    settings: [inputs, version],
    // Code that is loaded stays as it was, whatever happens to its files.
    ...(isExternal && { timeoutSeconds, assertUnchanged }),
  };
}
