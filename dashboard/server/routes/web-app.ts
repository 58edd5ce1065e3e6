import { Hono } from "hono";
import { etag } from "hono/etag";
import { BUNDLE, bundledFile, contentPolicy, pageHtml } from "../../bundle.ts";
import type { Services } from "../services.ts";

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
    app.get(`/${name}`, etag(), (context) =>
      context.body(bundledFile(name), 200, { "content-type": type, "cache-control": "no-cache" }),
    );
  }
  return app;
}
