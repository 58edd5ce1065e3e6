import { z } from "zod";
import { fetchOptionsFor } from "../../../base/http.ts";
import type { Connection } from "./settings.ts";

const bodySchema = z.looseObject({ error: z.unknown().optional() });

/** The client reads an error only from `{"error": ...}`. Gemini wraps that in an array, and others leave the key out. */
const fetchWithPlainErrors: typeof fetch = async (url, init) => {
  const response = await fetch(url, init);
  if (response.status < 400) return response;
  const raw: unknown = await response
    .clone()
    .json()
    .catch(() => null);
  const body = bodySchema.safeParse(Array.isArray(raw) ? raw[0] : raw).data;
  if (!body) return response;
  await response.body?.cancel();
  return Response.json({ error: body.error ?? body }, response);
};

/** How the OpenAI client reaches a server. It never retries, since the one policy for that is in `model.ts`. */
export async function clientOptions({ settings, baseUrl, apiKey, headers, proxy }: Connection) {
  return {
    apiKey,
    baseURL: baseUrl,
    fetch: fetchWithPlainErrors,
    fetchOptions: {
      // A local model can be silent for longer than the five minutes after which `fetch` gives up.
      ...(await fetchOptionsFor(proxy, { headersTimeout: 0, bodyTimeout: 0 })),
      // A redirect could lead to a host that no privacy setting has allowed.
      redirect: "manual" as const,
    },
    maxRetries: 0,
    timeout: Math.ceil(settings.timeoutSeconds * 1000),
    defaultHeaders: { ...(settings.provider === "azure" && { "api-key": apiKey }), ...headers },
    defaultQuery: settings.apiVersion ? { "api-version": settings.apiVersion } : undefined,
  };
}
