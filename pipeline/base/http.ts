import type { Dispatcher } from "undici";
import { SetupError } from "./errors.ts";
import { once } from "./memo.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

/** The usual proxy variables, in either case. Lower case wins, as it does for curl. */
export function proxyOf(env: Environment) {
  const variable = (name: string) => env[name] ?? env[name.toUpperCase()] ?? "";
  return { httpProxy: variable("http_proxy"), httpsProxy: variable("https_proxy"), noProxy: variable("no_proxy") };
}
export type ProxySettings = ReturnType<typeof proxyOf>;

type Timeouts = { headersTimeout?: number; bodyTimeout?: number };

/** Node's `fetch` ignores a proxy unless it is given these options. */
export async function fetchOptionsFor(proxy: ProxySettings, options: Timeouts = {}): Promise<object> {
  return { dispatcher: await dispatcherFor(proxy, options) };
}

export async function dispatcherFor(proxy: ProxySettings, options: Timeouts): Promise<Dispatcher> {
  const { EnvHttpProxyAgent } = await import("undici");
  const address = (name: string, given: string) => {
    const url = given && !given.includes("://") ? `http://${given}` : given;
    if (url && !(/^https?:/i.test(url) && URL.canParse(url)))
      throw new SetupError(`${name} is not the address of an HTTP proxy. Set it to http://HOST:PORT, or unset it.`);
    return url;
  };
  return new EnvHttpProxyAgent({
    httpProxy: address("HTTP_PROXY", proxy.httpProxy),
    httpsProxy: address("HTTPS_PROXY", proxy.httpsProxy),
    noProxy: proxy.noProxy,
    // Many proxies allow a tunnel only to port 443.
    proxyTunnel: false,
    ...options,
  });
}

export function fetchThroughProxy(env: Environment): typeof fetch {
  const options = once(() => fetchOptionsFor(proxyOf(env)));
  return async (url, init) => fetch(url, { ...init, ...(await options()) });
}
