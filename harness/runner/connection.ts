import { SetupError } from "../../pipeline/base/errors.ts";
import { proxyOf } from "../../pipeline/base/http.ts";
import { own } from "../../pipeline/base/own.ts";
import { type Connection, PROVIDERS } from "../../pipeline/engines/openai/client/settings.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** A key or a model that was not set. On a fork's pull request that is expected, and the job skips. */
export class MissingSecretError extends SetupError {}

export function connectionFor({ settings, env }: Workspace, chosenModel?: string): Connection {
  const provider = PROVIDERS[settings.openai.provider];
  const apiKey = env.OPENAI_API_KEY?.trim() ?? (provider.needsKey ? undefined : "no-key-needed");
  if (!apiKey)
    throw new MissingSecretError(
      "A model is needed, and OPENAI_API_KEY is not set. Set it in the environment or in .env, or use --engine layout.",
    );
  if (!/^[\x21-\x7e]+$/.test(apiKey))
    throw new SetupError(
      "OPENAI_API_KEY holds a space, a line break or another character that no key has. Copy it again.",
    );
  const model = chosenModel ?? env.OPENAI_MODEL ?? settings.model;
  if (!model) throw new SetupError('No model is named. Give --model, OPENAI_MODEL, or "model" in pawl.yaml.');
  const baseUrl = env.OPENAI_BASE_URL ?? settings.openai.baseUrl ?? provider.baseUrl;
  if (!baseUrl || !/^https?:\/\//.test(baseUrl) || !URL.canParse(baseUrl)) {
    throw new SetupError(
      "The model's server has no valid address. Set OPENAI_BASE_URL or openai.baseUrl, such as https://NAME.openai.azure.com/openai/v1",
    );
  }
  const { username, password, search } = new URL(baseUrl);
  if (username || password || search) {
    throw new SetupError(
      "The model server's address holds a password or a query. Put the key in OPENAI_API_KEY, and Azure's api-version in openai.apiVersion.",
    );
  }
  return {
    settings: settings.openai,
    baseUrl: baseUrl.replace(/\/+$/, ""),
    apiKey,
    proxy: proxyOf(env),
    model,
    price: own(settings.prices, model),
  };
}
