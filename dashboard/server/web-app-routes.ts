import { Hono } from "hono";
import { etag } from "hono/etag";
import { sha256 } from "../../pipeline/base/hash.ts";
import type { Services } from "../../service/api/services.ts";
import { BUNDLE, bundledFile, bundlePath, contentPolicy, pageHtml } from "../bundle.ts";
import { fileMemo } from "../views/file-memo.ts";

const taggedFile = fileMemo(Object.keys(BUNDLE).length, (_path, name) => {
  const text = bundledFile(name);
  return { text, tag: `"${sha256(text)}"` };
});

/** The app itself. It holds no data, so it is served without the token that it goes on to ask for. */
export function webAppRoutes({ workspace }: Services) {
  const site = { needsToken: Boolean(workspace.env.PAWL_TOKEN) };
  const app = new Hono().get("/", (context) => {
    // Without the bundle the page would be blank, where this says what to run.
    bundledFile("app.css");
    return context.html(pageHtml(site), 200, {
      "content-security-policy": `${contentPolicy(site)}; frame-ancestors 'none'`,
      "cache-control": "no-cache",
    });
  });
  for (const [name, type] of Object.entries(BUNDLE)) {
    app.get(`/${name}`, etag(), (context) => {
      const { text, tag } = taggedFile(bundlePath(name), name);
      return context.body(text, 200, { "content-type": type, "cache-control": "no-cache", etag: tag });
    });
  }
  return app;
}
