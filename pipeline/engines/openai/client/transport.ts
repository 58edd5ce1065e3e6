import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import type { Connection } from "./settings.ts";

/** The body is at hand as text, so it is not passed through a stream, which costs as much as the request. */
function responseOf({ statusCode: status = 500, rawHeaders }: IncomingMessage, body: string): Response {
  const headers = new Headers();
  for (let at = 0; at < rawHeaders.length; at += 2) headers.append(rawHeaders[at] ?? "", rawHeaders[at + 1] ?? "");
  return Object.assign(new Response(null, { status, headers }), {
    text: async () => body,
    json: async () => JSON.parse(body),
  });
}

/**
 * The `fetch` that the OpenAI client is given. Node's own gives up on a server that is silent for five minutes, as a
 * local model can be, would follow a redirect to a host that no privacy setting has allowed, and takes twice the time
 * for each call. This one settles only with the whole reply, so the client's time-out covers the body too.
 */
function fetchWhole(address: string | URL | Request, init: RequestInit = {}): Promise<Response> {
  const url = new URL(String(address));
  const { method, body, signal } = init;
  const headers = Object.fromEntries(init.headers instanceof Headers ? init.headers : new Headers(init.headers));
  return new Promise((resolve, reject) => {
    const receive = (reply: IncomingMessage) => {
      const chunks: Buffer[] = [];
      reply.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", reject);
      reply.on("end", () => {
        try {
          resolve(responseOf(reply, new TextDecoder().decode(Buffer.concat(chunks))));
        } catch (error) {
          reject(error);
        }
      });
    };
    signal?.throwIfAborted();
    const request = (url.protocol === "https:" ? httpsRequest : httpRequest)(url, { method, headers }, receive);
    signal?.addEventListener("abort", () => {
      reject(signal.reason);
      request.destroy();
    });
    request.on("error", reject).end(body ?? undefined);
  });
}

/** How the OpenAI client reaches a server. It never retries, since the one policy for that is in `model.ts`. */
export function clientOptions({ settings, baseUrl, apiKey }: Connection) {
  return {
    apiKey,
    baseURL: baseUrl,
    fetch: fetchWhole,
    maxRetries: 0,
    timeout: Math.ceil(settings.timeoutSeconds * 1000),
    defaultHeaders: settings.provider === "azure" ? { "api-key": apiKey } : undefined,
    defaultQuery: settings.apiVersion ? { "api-version": settings.apiVersion } : undefined,
  };
}
