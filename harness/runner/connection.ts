import { join } from "node:path";
import { SetupError } from "../../pipeline/base/errors.ts";
import type { Environment } from "../../pipeline/base/http.ts";
import { proxyOf } from "../../pipeline/base/http.ts";
import { own } from "../../pipeline/base/own.ts";
import type { Connection, OpenaiSettings } from "../../pipeline/engines/openai/client/settings.ts";
import { NO_MODEL, openaiSettingsSchema, PROVIDERS } from "../../pipeline/engines/openai/client/settings.ts";
import { listFolders } from "../files/files.ts";
import { loadPrompts } from "../prompts/prompt-files.ts";
import type { Workspace } from "../workspace/workspace.ts";
/** A key or a model that was not set. On a fork's pull request that is expected, and the job skips. */
export class MissingSecretError extends SetupError {}

interface Server {
  settings: OpenaiSettings;
  baseUrl: string | undefined;
  apiKey: string | undefined;
  names: Connection["names"];
}

function mainServer({ settings, env }: Workspace): Server {
  return {
    settings: settings.openai,
    baseUrl: env.OPENAI_BASE_URL ?? settings.openai.baseUrl,
    apiKey: env.OPENAI_API_KEY,
    names: { settings: "openai", variables: "OPENAI" },
  };
}

/** On the main server it takes that one's settings and key. On another it takes neither, since they may be secrets. */
function reflectionServer(workspace: Workspace): Server {
  const { env } = workspace;
  const [main, given] = [mainServer(workspace), workspace.settings.reflection];
  const baseUrl = env.PAWL_REFLECTION_BASE_URL ?? given.baseUrl;
  const apiKey = env.PAWL_REFLECTION_API_KEY;
  const names = { settings: "reflection", variables: "PAWL_REFLECTION" };
  if (baseUrl || (given.provider ?? main.settings.provider) !== main.settings.provider)
    return { settings: openaiSettingsSchema.parse(given), baseUrl, apiKey, names };
  // These two are about one model, and not about its server.
  const { reasoningEffort: _effort, body: _body, ...shared } = main.settings;
  return {
    settings: openaiSettingsSchema.parse({ ...shared, ...given }),
    baseUrl: main.baseUrl,
    apiKey: apiKey ?? main.apiKey,
    names: apiKey ? names : { ...names, variables: main.names.variables },
  };
}

/** Only variables of this one family are filled in, so that a change to pawl.yaml cannot send any other secret away. */
export function headersOf(templates: Record<string, string> | undefined, setting: string, env: Environment) {
  const headers = Object.entries(templates ?? {}).map(([name, template]) => {
    const where = `${setting}.headers.${name}`;
    const value = template.replace(/\$\{(\w+)\}/g, (_, variable: string) => {
      if (!variable.startsWith("PAWL_HEADER_"))
        throw new SetupError(`${where} names ${variable}. Give it a name that begins with PAWL_HEADER_.`);
      if (!env[variable])
        throw new MissingSecretError(`${where} needs ${variable}. Set it in the environment or in .env.`);
      return env[variable].trim();
    });
    if (/[^\x20-\x7e]/.test(value))
      throw new SetupError(`${where} holds a line break or another character that no header may have.`);
    return [name, value] as const;
  });
  return Object.fromEntries(headers);
}

/** Where prompts name their models, the workspace needs none until a call is made with a prompt that does not. */
function promptsNameModel(workspace: Workspace): boolean {
  return listFolders(join(workspace.root, "prompts")).some((name) =>
    Object.values(loadPrompts(workspace, name)).some(({ prompt }) => prompt.model),
  );
}

export function connectionFor(workspace: Workspace, chosenModel?: string, role?: "reflection"): Connection {
  const { env } = workspace;
  const server = role ? reflectionServer(workspace) : mainServer(workspace);
  const { settings, names } = server;
  const provider = PROVIDERS[settings.provider];
  const keyName = `${names.variables}_API_KEY`;
  const apiKey = server.apiKey?.trim() ?? (provider.needsKey ? undefined : "no-key-needed");
  if (!apiKey)
    throw new MissingSecretError(
      `A model is needed, and ${keyName} is not set. Set it in the environment or in .env${role || workspace.settings.engine !== "openai" ? "" : ", or use --engine layout"}.`,
    );
  if (!/^[\x21-\x7e]+$/.test(apiKey))
    throw new SetupError(`${keyName} holds a space, a line break or another character that no key has. Copy it again.`);
  const model = chosenModel ?? env.OPENAI_MODEL ?? workspace.settings.model ?? "";
  if (!model && !promptsNameModel(workspace)) throw new SetupError(NO_MODEL);
  const baseUrl = server.baseUrl ?? provider.baseUrl;
  if (!baseUrl || !/^https?:\/\//.test(baseUrl) || !URL.canParse(baseUrl)) {
    throw new SetupError(
      `The model's server has no valid address. Set ${names.variables}_BASE_URL or ${names.settings}.baseUrl, such as https://NAME.openai.azure.com/openai/v1`,
    );
  }
  const { username, password, search } = new URL(baseUrl);
  if (username || password || search) {
    throw new SetupError(
      `The model server's address holds a password or a query. Put the key in ${keyName}, and Azure's api-version in ${names.settings}.apiVersion.`,
    );
  }
  return {
    settings,
    baseUrl: baseUrl.replace(/\/+$/, ""),
    apiKey,
    headers: headersOf(settings.headers, names.settings, env),
    names,
    proxy: proxyOf(env),
    model,
    price: own(workspace.settings.prices, model),
  };
}
