import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export const LANGSMITH_KEY = "lsv2_test_0123456789";

/** A multipart body as records: the part `post.ID.inputs` is the `inputs` of the record `post.ID`. */
function recordsIn(body, contentType, nameSteps) {
  const records = new Map();
  for (const part of body.split(`--${/boundary=(.+)/.exec(contentType)[1]}`).slice(1, -1)) {
    const steps = /name="(.+?)"/.exec(part)[1].split(".");
    const [name, key] = [steps.slice(0, nameSteps).join("."), steps[nameSteps]];
    const value = JSON.parse(part.slice(part.indexOf("\r\n\r\n")));
    records.set(name, { id: steps[nameSteps - 1], ...records.get(name), ...(key ? { [key]: value } : value) });
  }
  return [...records.values()];
}

/** A stand-in for LangSmith, closed when the test ends. `outage` is a status for every request, or "hang". `limit` gives the seconds for which a request is refused with 429. */
export async function langsmithServer({ outage = null, multipart = true, limit = (_path) => null } = {}) {
  const [requests, datasets, projects, feedback] = [[], [], [], []];
  const [runs, examples] = [new Map(), new Map()];
  const store = (map, records) => {
    for (const record of records) map.set(record.id, { ...map.get(record.id), ...record });
    return [200, { example_ids: records.map(({ id }) => id), count: records.length }];
  };
  const add = (list, record) => [200, list[list.push({ id: randomUUID(), ...record }) - 1]];

  function respond({ method, headers }, url, body) {
    if (headers["x-api-key"] !== LANGSMITH_KEY) return [401, { detail: "Invalid token" }];
    const [query, json] = [url.searchParams, () => JSON.parse(body)];
    const parts = (nameSteps) => recordsIn(body, headers["content-type"], nameSteps);
    const offset = Number(query.get("offset"));
    const routes = {
      "GET /info": () => [200, { instance_flags: { dataset_examples_multipart_enabled: true } }],
      "POST /runs/multipart": () => (multipart ? store(runs, parts(2)) : [404, {}]),
      "POST /runs/batch": () => store(runs, [...json().post, ...(json().patch ?? [])]),
      "POST /runs": () => store(runs, [json()]),
      "GET /datasets": () => [200, datasets.filter(({ name }) => name === query.get("name"))],
      "POST /datasets": () => (datasets.some(({ name }) => name === json().name) ? [409, {}] : add(datasets, json())),
      "GET /examples": () => {
        const ids = query.getAll("id");
        const found = [...examples.values()].filter(({ id }) => !ids.length || ids.includes(id));
        return [200, found.slice(offset, offset + 100)];
      },
      "GET /examples/ID": () => [200, examples.get(url.pathname.split("/").at(-1))],
      "POST /v1/platform/datasets/ID/examples": () =>
        parts(1).some(({ id }) => examples.has(id)) ? [409, {}] : store(examples, parts(1)),
      "PATCH /v1/platform/datasets/ID/examples": () => store(examples, parts(1)),
      "POST /sessions": () => (projects.some(({ name }) => name === json().name) ? [409, {}] : add(projects, json())),
      "PATCH /sessions/ID": () => {
        const project = projects.find(({ id }) => url.pathname.endsWith(id));
        const given = Object.entries(json()).filter(([, value]) => value !== null);
        return [200, Object.assign(project, Object.fromEntries(given))];
      },
      "POST /feedback": () => (runs.has(json().run_id) && json().session_id ? add(feedback, json()) : [404, {}]),
    };
    return routes[`${method} ${url.pathname.replace(/[0-9a-f-]{36}/, "ID")}`]?.() ?? [404, {}];
  }

  const server = createServer(async (request, response) => {
    const [url, body] = [new URL(request.url, "http://127.0.0.1"), await text(request).catch(() => "")];
    requests.push({ method: request.method, path: url.pathname, body });
    if (outage === "hang") return;
    const seconds = limit(url.pathname);
    if (seconds) return response.writeHead(429, { "retry-after": seconds }).end();
    const [status, reply] = outage ? [outage, { detail: "Down" }] : respond(request, url, body);
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(reply));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const env = { LANGSMITH_ENDPOINT: `http://127.0.0.1:${server.address().port}`, LANGSMITH_API_KEY: LANGSMITH_KEY };
  return {
    env,
    tracingEnv: { ...env, LANGSMITH_TRACING: "true" },
    requests,
    datasets,
    projects,
    feedback,
    examples: () => [...examples.values()],
    runs: () => [...runs.values()],
    /** Every body that was sent, as one text. */
    sent: () => requests.map(({ body }) => body).join("\n"),
  };
}
