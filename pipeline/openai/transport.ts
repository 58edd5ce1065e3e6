import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";

/** `Response` refuses even an empty body with these. */
const BODILESS = [204, 205, 304];

function responseOf({ statusCode: status = 500, rawHeaders }: IncomingMessage, body: Buffer): Response {
  const headers = new Headers();
  for (let at = 0; at < rawHeaders.length; at += 2) headers.append(rawHeaders[at] ?? "", rawHeaders[at + 1] ?? "");
  return new Response(BODILESS.includes(status) ? null : body.toString(), { status, headers });
}

/**
 * The `fetch` that the OpenAI client is given. Node's own gives up on a server that is silent for five minutes, as a
 * local model can be, would follow a redirect to a host that no privacy setting has allowed, and takes twice the time
 * for each call. This one settles only with the whole reply, so the client's time-out covers the body too.
 */
export function fetchWhole(address: string | URL | Request, init: RequestInit = {}): Promise<Response> {
  const url = new URL(String(address));
  const { method, body, signal } = init;
  const headers = Object.fromEntries(new Headers(init.headers));
  return new Promise((resolve, reject) => {
    const receive = (reply: IncomingMessage) => {
      const chunks: Buffer[] = [];
      reply.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", reject);
      reply.on("end", () => {
        try {
          resolve(responseOf(reply, Buffer.concat(chunks)));
        } catch (error) {
          reject(error);
        }
      });
    };
    (url.protocol === "https:" ? httpsRequest : httpRequest)(
      url,
      { method, headers, signal: signal ?? undefined },
      receive,
    )
      .on("error", reject)
      .end(body ?? undefined);
  });
}
