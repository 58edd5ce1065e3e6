import { existsSync, readFileSync } from "node:fs";
import { packagedPath } from "../harness/files/installation.ts";
import { SetupError } from "../pipeline/base/errors.ts";

/** The web app's files, with their content types. */
export const BUNDLE = {
  "app.js": "text/javascript; charset=utf-8",
  "app.css": "text/css; charset=utf-8",
  "font-license.txt": "text/plain; charset=utf-8",
  "licenses.md": "text/plain; charset=utf-8",
};

export const bundlePath = (name: string) => packagedPath("dist", "web", name);

export function bundledFile(name: string): string {
  const path = bundlePath(name);
  if (!existsSync(path)) throw new SetupError(`The dashboard is not built: ${path} is missing. Run: npm run build`);
  return readFileSync(path, "utf8");
}

/** Where the app's data comes from: a server, or the files of a report. */
type Site = { needsToken: boolean } | { writtenAt: string };

/** Nothing inline and nothing from elsewhere. The font and the icon are data; pages' pictures are fetched as blobs. */
export function contentPolicy(site: Site): string {
  const live = "needsToken" in site;
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "font-src data:",
    `img-src data:${live ? " blob:" : ""}`,
    ...(live ? ["connect-src 'self'"] : []),
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><rect width="24" height="24" rx="6" fill="#2f5fd0"/><path d="M4 18v-2l5-4v4l5-7v5l6-9v13z" fill="#fff"/></svg>`;

/** Most views need the catalog, so it is fetched while the script is. A link cannot carry the token. */
function catalogPreload(site: Site): string {
  if ("writtenAt" in site)
    return `<link rel="preload" as="script" href="data/catalog.js?${encodeURIComponent(site.writtenAt)}">`;
  return site.needsToken ? "" : '<link rel="preload" as="fetch" crossorigin href="ui/catalog">';
}

/** Every address in it is relative and its script is a classic one, so it opens from disk and from any subpath. */
export function pageHtml(site: Site): string {
  const mode = "needsToken" in site ? `data-needs-token="${site.needsToken}"` : `data-written-at="${site.writtenAt}"`;
  return `<!doctype html>
<html lang="en" ${mode}>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${contentPolicy(site)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<title>Pawl</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">
<link rel="stylesheet" href="app.css">
<script defer src="app.js"></script>
${catalogPreload(site)}
</head>
<body><noscript>This dashboard needs JavaScript.</noscript></body>
</html>
`;
}
