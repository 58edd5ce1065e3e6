import { statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listFiles } from "../../../harness/files/files.ts";
import { fileCache } from "../../../harness/runner/file-cache.ts";
import { limitCache } from "../../../harness/workspace/cache-size.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { pawlJson } from "../../support/cli.ts";
import { slipWorkspace } from "../../support/datasets.ts";
import { scratch } from "../../support/scratch.ts";

const OLDEST_FIRST = ["call-used", "call-old", "result-own-new", "read-used", "result-old", "read-new"];

test.each([
  [6.5, OLDEST_FIRST],
  [4.5, ["call-used", "call-old", "result-own-new", "read-used"]],
  [2.5, ["call-used", "result-own-new"]],
])("with room for %d entries, what is free to make again goes first, and then the longest unused", (room, kept) => {
  const workspace = openWorkspace(scratch({ "pawl.yaml": "" }), {});
  const [cache, folder] = [fileCache(workspace), join(workspace.root, ".pawl/cache")];
  const keyOf = (name) => ({ document: "ab12", name });
  OLDEST_FIRST.forEach((name, index) => {
    cache.set(keyOf(name), "x".repeat(998));
    const time = Date.now() / 1000 - (10 - index) * 86_400;
    utimesSync(
      join(
        folder,
        listFiles(folder).find((one) => one.includes(name)),
      ),
      time,
      time,
    );
  });
  for (const name of ["call-used", "read-used"]) cache.get(keyOf(name));
  limitCache({ ...workspace, settings: { cache: { maxMegabytes: room / 1000 } } });
  expect(OLDEST_FIRST.filter((name) => cache.get(keyOf(name)))).toEqual(kept);
});

test("a run leaves the cache within its limit, and scores the same", async () => {
  const home = scratch({ ...slipWorkspace(), "pawl.yaml": "cache: { maxMegabytes: 0.005 }" });
  const [first, second] = [await pawlJson(home, ["eval"]), await pawlJson(home, ["eval"])];
  const sizes = listFiles(join(home, ".pawl/cache")).map((name) => statSync(join(home, ".pawl/cache", name)).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(5000);
  expect(second.scores).toEqual(first.scores);
});
