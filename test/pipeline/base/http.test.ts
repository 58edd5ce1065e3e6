import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { startPawl } from "../../support/cli.ts";
import { modelWorkspace, slipModel } from "../../support/model-runs.ts";
import { modelServer } from "../../support/model-server.ts";
import { proxyServer } from "../../support/proxy-server.ts";
import { scratch } from "../../support/scratch.ts";
import { tlsServer } from "../../support/tls-server.ts";

async function behindProxy() {
  const server = await modelServer(slipModel);
  const { port, host } = new URL(server.env.OPENAI_BASE_URL);
  const home = scratch(modelWorkspace({ settings: { openai: { retries: 0 } } }));
  const evaluate = (env) => startPawl(home, ["eval", "--split", "dev"], { ...server.env, ...env }).done;
  return { port, host, evaluate, requests: server.requests };
}

test("HTTPS_PROXY tunnels the calls to a model", async () => {
  const { port, evaluate, requests } = await behindProxy();
  const tls = await tlsServer(port);
  const proxy = await proxyServer(tls.port);
  const env = { OPENAI_BASE_URL: `https://localhost:${tls.port}/v1`, NODE_EXTRA_CA_CERTS: tls.certificate };
  expect(await evaluate({ ...env, HTTPS_PROXY: proxy.url })).toMatchObject({ code: 0 });
  expect([...new Set(proxy.asked)]).toEqual([`localhost:${tls.port}`]);
  expect(requests.length).toBeGreaterThan(0);
});

test.each([
  [{}, true],
  [{ NO_PROXY: "example.com,127.0.0.1" }, false],
  [{ no_proxy: "*" }, false],
])("with http_proxy and %o, the calls go through the proxy: %s", async (env, isProxied) => {
  const { port, host, evaluate, requests } = await behindProxy();
  const proxy = await proxyServer(port);
  expect(await evaluate({ ...env, http_proxy: proxy.url })).toMatchObject({ code: 0 });
  expect(proxy.asked).toEqual(isProxied ? requests.map(() => host) : []);
});

test("a proxy that is no HTTP proxy is refused by name", async () => {
  const { evaluate, requests } = await behindProxy();
  const { code, stderr } = await evaluate({ HTTPS_PROXY: "socks5://127.0.0.1:1080" });
  expect([code, requests.length]).toEqual([2, 0]);
  expect(stderr).toContain("HTTPS_PROXY is not the address of an HTTP proxy");
});

test("a failure of TLS or of the proxy names its cause and its remedy", async () => {
  const { port, evaluate } = await behindProxy();
  const tls = await tlsServer(port);
  const secure = { OPENAI_BASE_URL: `https://localhost:${tls.port}/v1` };
  const proxy = createServer().on("connect", (_, socket) => socket.end("HTTP/1.1 407 Who\r\n\r\n"));
  await new Promise((resolve) => proxy.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void proxy.close());
  for (const [env, message] of [
    [secure, /self.signed certificate.*NODE_EXTRA_CA_CERTS/],
    [{ OPENAI_BASE_URL: `https://127.0.0.1:${tls.port}/v1`, NODE_EXTRA_CA_CERTS: tls.certificate }, /another name/],
    [{ OPENAI_BASE_URL: `https://localhost:${port}/v1` }, /does not speak TLS/],
    [{ ...secure, HTTPS_PROXY: `http://127.0.0.1:${proxy.address().port}` }, /proxy wants a password/],
  ])
    expect(await evaluate(env)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
