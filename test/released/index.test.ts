import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

test("the library's types reach no package but zod", () => {
  const [files, packages] = [new Set(["index.ts"]), new Set()];
  for (const file of files) {
    for (const [, name] of readFileSync(file, "utf8").matchAll(/ from "(.+)";$/gm)) {
      if (name.startsWith(".")) files.add(join(dirname(file), name));
      else if (!name.startsWith("node:")) packages.add(name);
    }
  }
  expect([...packages]).toEqual(["zod"]);
});

test("the library exports its five functions and no others", async () => {
  expect(Object.keys(await import("../../index.ts")).sort()).toEqual([
    "defineEngine",
    "defineEvaluator",
    "evaluate",
    "extract",
    "improve",
  ]);
});
