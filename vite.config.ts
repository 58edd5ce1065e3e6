import { defineConfig } from "vite";

// One classic script and one style sheet, since a page that is opened from disk cannot load modules.
export default defineConfig({
  root: import.meta.dirname,
  publicDir: false,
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
