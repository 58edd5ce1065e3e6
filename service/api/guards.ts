import { createHash, timingSafeEqual } from "node:crypto";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { getConnInfo } from "@hono/node-server/conninfo";
import type { MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { z } from "zod";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";

export function isLoopback(host: string): boolean {
  return host === "localhost" || /^\[?::1\]?$/.test(host) || (isIP(host) === 4 && host.startsWith("127."));
}

const hostnameOf = (host: string) => (URL.canParse(`http://${host}`) ? new URL(`http://${host}`).hostname : "");

/** A page on another site can point its own name at this machine. Addresses cannot be used so, and other names must be listed. */
export function checkHost({ settings }: Workspace, bound: string): MiddlewareHandler {
  const names = ["localhost", bound, ...(isLoopback(bound) ? [] : [hostname()]), ...settings.server.hosts].map(
    hostnameOf,
  );
  return async (context, next) => {
    const name = hostnameOf(context.req.header("host") ?? "");
    const isAddress = isIP(name.replace(/^\[|\]$/g, "")) > 0 && (isLoopback(name) || !isLoopback(bound));
    if (name && (isAddress || names.includes(name))) return next();
    return context.json(
      { error: "This server does not answer to that host name. Add it to server.hosts in pawl.yaml." },
      403,
    );
  };
}

export function allowedOrigins({ settings }: Workspace): string[] {
  return settings.server.origins.map((origin) => new URL(origin).origin);
}

/** CORS only hides a reply. A form on another site could still post here, so its request is refused outright. */
export function checkOrigin(workspace: Workspace): MiddlewareHandler {
  const allowed = allowedOrigins(workspace);
  return async (context, next) => {
    const origin = context.req.header("origin");
    const isOwn = origin && URL.canParse(origin) && new URL(origin).host === context.req.header("host")?.toLowerCase();
    if (origin === undefined || isOwn || allowed.includes(origin)) return next();
    return context.json(
      { error: "Requests from that origin are not allowed. Add it to server.origins in pawl.yaml." },
      403,
    );
  };
}

export function requireToken(token: string | undefined): MiddlewareHandler {
  const digest = (text: string) => createHash("sha256").update(text).digest();
  return async (context, next) => {
    const given = /^Bearer +(.*)$/i.exec(context.req.header("authorization") ?? "")?.[1] ?? "";
    if (!token || timingSafeEqual(digest(given), digest(token))) return next();
    return context.json({ error: "This needs the server's PAWL_TOKEN, sent as a Bearer token." }, 401, {
      "www-authenticate": "Bearer",
    });
  };
}

export function limitSize({ settings }: Workspace): MiddlewareHandler {
  const megabytes = settings.server.maxUploadMegabytes;
  return bodyLimit({
    maxSize: megabytes * 1024 * 1024,
    onError: (context) =>
      context.json(
        { error: `The request is over ${megabytes} MB. Send fewer files at once, or raise server.maxUploadMegabytes.` },
        413,
      ),
  });
}

/** So many requests from one address in each window. */
export function limitRate({ env }: Workspace): MiddlewareHandler {
  const setting = (name: string, usual: number) => {
    const parsed = z.coerce
      .number()
      .int()
      .positive()
      .safeParse(env[name] ?? usual);
    if (!parsed.success) throw new SetupError(`${name} is "${env[name]}". Set it to a whole number above 0.`);
    return parsed.data;
  };
  const [requests, seconds] = [setting("RATE_LIMIT_REQUESTS", 60), setting("RATE_LIMIT_WINDOW", 60)];
  const windows = new Map<string | undefined, { endsAt: number; count: number }>();
  return async (context, next) => {
    // The map is in order of arrival, so those that have ended come first.
    for (const [address, { endsAt }] of windows) {
      if (endsAt > Date.now()) break;
      windows.delete(address);
    }
    const { address } = getConnInfo(context).remote;
    const window = windows.get(address) ?? { endsAt: Date.now() + seconds * 1000, count: 0 };
    windows.set(address, window);
    if (++window.count <= requests) return next();
    const wait = String(Math.max(1, Math.ceil((window.endsAt - Date.now()) / 1000)));
    return context.json(
      { error: `More than ${requests} uploads in ${seconds} s. Wait ${wait} s, or raise RATE_LIMIT_REQUESTS.` },
      429,
      { "retry-after": wait },
    );
  };
}
