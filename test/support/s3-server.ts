import { spawn, spawnSync } from "node:child_process";
import { createServer, request } from "node:http";
import { describe, onTestFinished, test } from "vitest";
import { scratch } from "./scratch.ts";

const [KEY, SECRET] = ["test-key", "test-secret-0123456789"];

/** Without rclone these tests are skipped by name, except in CI, where that is a failure. */
export function withS3(title, define) {
  if (spawnSync("rclone", ["serve", "s3", "--help"]).stdout?.includes("--auth-key")) return describe(title, define);
  if (process.env.CI) return test(title, () => Promise.reject(new Error("CI needs rclone 1.65 or later")));
  process.stderr.write(`Skipped, since there is no S3 server (install rclone 1.65 or later): ${title}\n`);
  return describe.skip(title, define);
}

function startRclone(folder) {
  const flags = ["--addr", "127.0.0.1:0", "--auth-key", `${KEY},${SECRET}`, "--dir-cache-time", "0s", "--config", ""];
  const child = spawn("rclone", ["serve", "s3", folder, ...flags], { stdio: ["ignore", "ignore", "pipe"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  return new Promise((resolve, reject) => {
    let said = "";
    child.stderr.on("data", (text) => {
      said += text;
      const port = /127\.0\.0\.1:(\d+)/.exec(said)?.[1];
      if (port) resolve(Number(port));
    });
    child.on("exit", () => reject(new Error(`rclone ended: ${said}`)));
  });
}

/**
 * A real S3 server, whose buckets are the folders in `folder`. Requests pass a relay, which lists them, and lets
 * `intercept(line)` answer one with `[status, body]` in the server's place.
 */
export async function s3Server(files) {
  const folder = scratch(files);
  const port = await startRclone(folder);
  const s3 = { folder, requests: [], intercept: (_line) => undefined };
  const relay = createServer((incoming, outgoing) => {
    const { method, url: path, headers } = incoming;
    const line = `${method} ${decodeURIComponent(path.replace(/\?x-id=\w+$/, ""))}`;
    s3.requests.push(line);
    const [status, body] = s3.intercept(line) ?? [];
    if (status) return outgoing.writeHead(status).end(body);
    const onward = request({ host: "127.0.0.1", port, path, method, headers }, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(onward.on("error", () => outgoing.destroy()));
  });
  await new Promise((resolve) => relay.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    relay.closeAllConnections();
    relay.close();
  });
  const env = {
    AWS_ENDPOINT_URL: `http://127.0.0.1:${relay.address().port}`,
    AWS_ACCESS_KEY_ID: KEY,
    AWS_SECRET_ACCESS_KEY: SECRET,
    AWS_REGION: "us-east-1",
  };
  /** The requests for single objects since it was last asked. */
  const transfers = () =>
    s3.requests
      .splice(0)
      .filter((line) => !line.includes("list-type"))
      .sort();
  return Object.assign(s3, { env, transfers });
}

export const s3Error = (status, code) => [status, `<Error><Code>${code}</Code><Message>${code}</Message></Error>`];
