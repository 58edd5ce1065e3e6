import { fetchOptionsFor } from "../../../base/http.ts";
import type { Connection } from "./settings.ts";

/** How the OpenAI client reaches a server. It never retries, since the one policy for that is in `model.ts`. */
export async function clientOptions({ settings, baseUrl, apiKey, proxy }: Connection) {
  return {
    apiKey,
    baseURL: baseUrl,
    fetchOptions: {
      // A local model can be silent for longer than the five minutes after which `fetch` gives up.
      ...(await fetchOptionsFor(proxy, { headersTimeout: 0, bodyTimeout: 0 })),
      // A redirect could lead to a host that no privacy setting has allowed.
      redirect: "manual" as const,
    },
    maxRetries: 0,
    timeout: Math.ceil(settings.timeoutSeconds * 1000),
    defaultHeaders: settings.provider === "azure" ? { "api-key": apiKey } : undefined,
    defaultQuery: settings.apiVersion ? { "api-version": settings.apiVersion } : undefined,
  };
}
