import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { SetupError } from "../../base/errors.ts";
import { parseJson } from "../../base/exact-json.ts";
import type { Environment, ProxySettings } from "../../base/http.ts";
import { fetchOptionsFor } from "../../base/http.ts";
import { networkFault } from "../../base/network-fault.ts";
import { withoutKeys } from "../../base/secrets.ts";
import { megabytes } from "../../read/bytes/limits.ts";
import type { EngineInput } from "./interface.ts";
import { MAX_REPLY_BYTES, PipelineFault, quotedEnd } from "./reply.ts";

export const PROTOCOL = 1;

export interface ServerAddress {
  url: string;
  headers: Record<string, string>;
  proxy: ProxySettings;
  /** For masking secrets in what the server says. */
  env: Environment;
}

const labelSchema = z.union([z.string(), z.number().transform(String)]).nullish();
const descriptionSchema = z.object({ protocol: z.number().optional(), version: labelSchema, model: labelSchema });
export type Description = z.infer<typeof descriptionSchema>;

/** The waits of a server that is busy, and says no time of its own. */
const BUSY_WAITS_MS = [1000, 5000, 20_000, 40_000];
const DESCRIBE_MS = 30_000;

async function textOf({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES)
      throw new PipelineFault(
        `its reply is over ${megabytes(MAX_REPLY_BYTES)}. Send only the values and a short trace.`,
      );
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

function jsonIn(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/** Both requests of the protocol, which docs/own-pipeline.md describes. */
export async function serverClient({ url, headers, proxy, env }: ServerAddress) {
  const { host } = new URL(url);
  const options = await fetchOptionsFor(proxy, { headersTimeout: 0, bodyTimeout: 0 });
  const quoted = (text: string) =>
    quotedEnd(
      withoutKeys(
        text,
        Object.values(headers).flatMap((one) => one.split(" ")),
      ),
      env,
    );

  async function send(signal: AbortSignal, body?: string) {
    const init = body
      ? { method: "POST", body, headers: { ...headers, "content-type": "application/json" } }
      : { headers };
    try {
      const response = await fetch(url, { ...init, ...options, signal, redirect: "manual" });
      const text = await textOf(response);
      return { status: response.status, wait: Number(response.headers.get("retry-after")), text, json: jsonIn(text) };
    } catch (thrown) {
      if (thrown instanceof PipelineFault || signal.aborted) throw thrown;
      const { cause, remedy } = networkFault(thrown, url, proxy);
      throw new PipelineFault(`${host} cannot be reached (${cause}). ${remedy ?? "Start it, or correct engine.url."}`);
    }
  }

  /** Faults that no other document would escape. */
  function assertReached(status: number): void {
    if (status >= 300 && status < 400)
      throw new SetupError(`${host} redirects, and documents go only where they are sent. Correct engine.url.`);
    if (status === 401 || status === 403)
      throw new SetupError(`${host} refuses Pawl (status ${status}). Give its key under engine.headers.`);
  }

  return {
    /** Null while it is not ready. A server that has no answer to GET describes nothing. */
    async describe(): Promise<Description | null> {
      const { status, json } = await send(AbortSignal.timeout(DESCRIBE_MS)).catch((error) => {
        throw error instanceof PipelineFault ? error : new PipelineFault(`${host} does not answer. Check engine.url.`);
      });
      if (status === 503) return null;
      assertReached(status);
      const description = (status === 200 && descriptionSchema.safeParse(json).data) || {};
      if ((description.protocol ?? PROTOCOL) !== PROTOCOL)
        throw new SetupError(
          `${host} speaks protocol ${description.protocol}, and this Pawl ${PROTOCOL}. Upgrade the older one.`,
        );
      return description;
    },

    async extract(
      { file, bytes, text, fields, locale, prompts }: EngineInput,
      signal: AbortSignal,
      { version }: Description,
    ) {
      const content = Buffer.from(bytes).toString("base64");
      const body = JSON.stringify({ protocol: PROTOCOL, file, content, text, fields, locale, prompts });
      let reply = await send(signal, body);
      for (const usual of BUSY_WAITS_MS) {
        if (reply.status !== 429 && reply.status !== 503) break;
        await sleep(reply.wait ? Math.min(reply.wait * 1000, 600_000) : usual, undefined, { signal });
        reply = await send(signal, body);
      }
      assertReached(reply.status);
      if (reply.status !== 200) {
        const said = z.object({ error: z.string() }).safeParse(reply.json).data?.error ?? reply.text;
        throw new PipelineFault(`it answered with status ${reply.status}. Look at its log. It said:\n${quoted(said)}`);
      }
      if (reply.json === undefined) throw new PipelineFault('its reply is not JSON. Answer with {"values": {...}}.');
      const answering = descriptionSchema.safeParse(reply.json).data?.version;
      if (version && answering && answering !== version)
        throw new SetupError(`${host} went from version ${version} to ${answering} during the run. Run again.`);
      return reply.json;
    },
  };
}
export type ServerClient = Awaited<ReturnType<typeof serverClient>>;
