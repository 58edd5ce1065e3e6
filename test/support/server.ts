import { request } from "node:http";
import { text } from "node:stream/consumers";
import { vi } from "vitest";
import { startPawl } from "./cli.ts";

export const eventually = (probe, timeout = 60_000) => vi.waitFor(probe, { timeout, interval: 100 });

/** Runs `pawl serve` on a free port until the test ends. */
export async function serve(home, env = {}, args = []) {
  const started = startPawl(home, ["serve", "--port", 0, ...args], env);
  const port = await eventually(() => {
    const found = /Pawl is at \S+:(\d+)/.exec(started.output.stderr);
    if (!found) throw new Error(`The server has not started: ${started.output.stderr}`);
    return Number(found[1]);
  });
  const url = `http://127.0.0.1:${port}`;
  const signed = env.PAWL_TOKEN ? { authorization: `Bearer ${env.PAWL_TOKEN}` } : {};
  const call = (path, init = {}) => fetch(url + path, { ...init, headers: { ...signed, ...init.headers } });
  const json = async (path) => (await call(path)).json();
  return {
    ...started,
    url,
    call,
    json,
    post: (path, body) =>
      call(path, { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) }),
    upload(files, fields = {}, { path = "/api/extractions", ...init } = {}) {
      const body = new FormData();
      for (const [name, value] of Object.entries(fields)) body.append(name, value);
      for (const [name, content] of Array.isArray(files) ? files : Object.entries(files))
        body.append("files", new Blob([content]), name);
      return call(path, { method: "POST", body, ...init });
    },
    finished: (id) =>
      eventually(async () => {
        const job = await json(`/api/extractions/${id}`);
        if (job.status !== "done" && job.status !== "failed") throw new Error(`The job is ${job.status}`);
        return job;
      }, 100_000),
    /** `fetch` will not send a Host header of one's own. */
    withHost: (host, path) =>
      new Promise((resolve, reject) => {
        request({ host: "127.0.0.1", port, path, headers: { ...signed, host } }, async (reply) =>
          resolve({ status: reply.statusCode, body: await text(reply) }),
        )
          .on("error", reject)
          .end();
      }),
  };
}
