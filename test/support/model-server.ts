import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { brokenRule } from "./model-rules.ts";

export const MODEL_KEY = "sk-test-0123456789abcdef";
/** What every completion reports. */
export const TOKENS = { prompt_tokens: 1000, completion_tokens: 100 };

class Raw {
  constructor(status, body, headers = {}) {
    Object.assign(this, { status, body, headers });
  }
}

function completion(message, finish_reason = "stop", usage = TOKENS) {
  return new Raw(200, {
    id: "chatcmpl-test",
    object: "chat.completion",
    created: 1_700_000_000,
    model: "test-model",
    choices: [
      {
        index: 0,
        message: { role: "assistant", content: null, refusal: null, ...message },
        logprobs: null,
        finish_reason,
      },
    ],
    usage: usage && { ...usage, total_tokens: usage.prompt_tokens + usage.completion_tokens },
  });
}

/** What `answer` can return in place of a reply object. */
export const fault = {
  http: (status, error = {}, headers = {}) => new Raw(status, { error: { message: "It failed.", ...error } }, headers),
  body: (body, status = 200) => new Raw(status, body),
  text: (content, usage) => completion({ content }, "stop", usage),
  refusal: () => completion({ refusal: "I cannot help with that." }),
  cutOff: () => completion({ content: '{"' }, "length"),
  filtered: () => completion({ content: "" }, "content_filter"),
  hang: () => new Promise(() => {}),
};

/** A date or an amount as printed, with the model's own reading of it. */
export const readAs = (value, normalized) => ({ value, normalized });

/** Plain values as the reply to an `extract` request with this schema. Nested objects take dotted keys. */
export function extraction(schema, values, confidence = 0.9) {
  const at = (record, key) => record?.[key] ?? key.split(".").reduce((inner, step) => inner?.[step], record) ?? null;
  const only = (shape, parts) => Object.fromEntries(Object.keys(shape.properties).map((key) => [key, parts(key)]));
  const rowOf = (shape, row) => {
    const isPlain = typeof row !== "object" || Array.isArray(row);
    const own = { _reason: "It is in the table.", _confidence: confidence };
    return only(shape, (key) => own[key] ?? fill(shape.properties[key], isPlain ? row : at(row, key)));
  };
  const fill = (shape, given) => {
    if (shape.items) return (given ?? []).map((row) => rowOf(shape.items, row));
    const { value, normalized } = given?.normalized
      ? given
      : readAs(typeof given === "number" ? `${given}` : given, "");
    const parts = { value, normalized, reason: "It is printed there.", confidence };
    return shape.properties ? only(shape, (key) => parts[key]) : value;
  };
  return only(schema, (key) => fill(schema.properties[key], at(values, key)));
}

/** The texts that a message marks off as data under a label, such as DOCUMENT. */
export function dataIn(message, label) {
  return [...message.matchAll(new RegExp(`BEGIN (${label} \\w+)\\n([^]*?)\\nEND \\1`, "g"))].map((found) => found[2]);
}

function describe(request, body) {
  const textOf = (role) =>
    body.messages
      .filter((message) => role.test(message.role))
      .flatMap(({ content }) => (Array.isArray(content) ? content.flatMap((part) => part.text ?? []) : content))
      .join("\n\n");
  const [system, user] = [textOf(/system|developer/), textOf(/user/)];
  const strict = body.response_format?.json_schema;
  const schema = strict?.schema ?? JSON.parse(/JSON Schema:\n(.*)$/.exec(system)?.[1] ?? "null");
  const url = new URL(request.url, "http://127.0.0.1");
  return { purpose: strict?.name ?? null, system, user, schema, body, url, headers: request.headers };
}

/**
 * A chat completions server that refuses what `provider` would refuse, and otherwise replies with what
 * `answer({ purpose, system, user, schema, body })` gives: an object, or one of `fault`. In JSON mode `purpose` is null.
 */
export async function modelServer(answer, { provider = "openai", schemas = true } = {}) {
  const requests = [];
  const errors = [];
  const replyTo = async (asked) => {
    const broken = brokenRule(asked, { provider, schemas, key: MODEL_KEY });
    const reply = broken ? fault.http(...broken) : await answer(asked);
    return reply instanceof Raw ? reply : fault.text(JSON.stringify(reply));
  };
  const server = createServer(async (request, response) => {
    const body = await json(request).catch(() => null);
    if (!body) return response.destroy();
    const asked = describe(request, body);
    requests.push(asked);
    const reply = await replyTo(asked).catch((error) => {
      errors.push(error);
      return fault.http(400, { message: `The test's answer threw: ${error.message}` });
    });
    asked.status = reply.status;
    response.writeHead(reply.status, { "content-type": "application/json", ...reply.headers });
    response.end(JSON.stringify(reply.body));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
    if (errors.length) throw errors[0];
  });
  const address = `http://127.0.0.1:${server.address().port}/v1`;
  return { env: { OPENAI_BASE_URL: address, OPENAI_API_KEY: MODEL_KEY, OPENAI_MODEL: "test-model" }, requests };
}
