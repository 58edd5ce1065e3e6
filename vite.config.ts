import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { defineConfig, type Plugin } from "vite";

/** Vite lists the licences of bundled scripts. The font's must travel with it too. */
const fontLicense: Plugin = {
  name: "font-license",
  generateBundle() {
    const source = readFileSync(createRequire(import.meta.url).resolve("@fontsource-variable/inter/LICENSE"), "utf8");
    this.emitFile({ type: "asset", fileName: "font-license.txt", source });
  },
};

// One classic script and one style sheet, since a page that is opened from disk cannot load modules.
export default defineConfig({
  root: import.meta.dirname,
  publicDir: false,
  plugins: [fontLicense],
  resolve: { alias: { zod: join(import.meta.dirname, "dashboard/web/base/no-schemas.ts") } },
  logLevel: "warn",
  build: {
    outDir: "dist/web",
    // Tests and a running server may be reading the last build.
    emptyOutDir: false,
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
    license: { fileName: "licenses.md" },
    lib: {
      entry: "dashboard/web/main.tsx",
      name: "pawl",
      formats: ["iife"],
      fileName: () => "app.js",
      cssFileName: "app",
    },
  },
});
