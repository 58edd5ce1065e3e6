import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/build.ts"],
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 120_000,
    expect: { poll: { timeout: 20_000 } },
    // Test files share what their worker has loaded, and its running processes of the command.
    isolate: false,
    // Many tests wait for git, a browser or a retry, so there are more workers than cores.
    maxWorkers: availableParallelism() + 2,
  },
});
