import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

const VENDOR = {
  name: "vendor",
  parent: null,
  section: "common",
  type: "text",
  description: "",
  required: true,
  format: null,
  enum: null,
  examples: [],
  synonyms: [],
  reason: "",
};

const REPLIES: Record<string, object> = {
  extract: { vendor: { reason: "It is labelled.", value: "Acme", confidence: 1 } },
  "infer-schema": { sections: [], fields: [VENDOR] },
  "plan-tables": { tables: [{ name: "overview", list: null, columns: [{ header: "vendor", field: "vendor" }] }] },
};

export interface StandIn {
  env: Record<string, string>;
  /** Each request's body, with when it came and when it was answered. */
  requests: { body: string; from: number; to: number }[];
}

/** A loopback server that gives fixed replies after a delay. It measures Pawl's overhead, and says nothing of any model. */
export async function withStandIn<T>(delayMs: number, use: (standIn: StandIn) => Promise<T>): Promise<T> {
  const requests: StandIn["requests"] = [];
  const server = createServer(async (request, response) => {
    const [from, body] = [performance.now(), await text(request)];
    const content = JSON.stringify(REPLIES[/"json_schema":\{"name":"([\w-]+)"/.exec(body)?.[1] ?? ""]);
    if (delayMs) await sleep(delayMs);
    requests.push({ body, from, to: performance.now() });
    const choices = [{ index: 0, finish_reason: "stop", message: { role: "assistant", content } }];
    response
      .writeHead(200, { "content-type": "application/json" })
      .end(JSON.stringify({ choices, usage: { prompt_tokens: 400, completion_tokens: 20, total_tokens: 420 } }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    const env = {
      OPENAI_BASE_URL: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`,
      OPENAI_API_KEY: "stand-in",
      OPENAI_MODEL: "stand-in",
    };
    return await use({ env, requests });
  } finally {
    server.closeAllConnections();
    server.close();
  }
}
