import { renameSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pullHistory, pushHistory } from "../../../harness/history/history-branch.ts";
import { listRuns, readOutputs, readRunPrompts } from "../../../harness/runs/run-files.ts";
import { addToLedger, readLedger } from "../../../harness/store/ledger.ts";
import { withStorage } from "../../../harness/store/storage.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { slipWorkspace } from "../../support/datasets.ts";
import { evalSlips, owedAfter } from "../../support/evaluations.ts";
import { git, shallowClone, withOrigin } from "../../support/git.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

function withStore(home, use) {
  const workspace = openWorkspace(home);
  return withStorage(workspace, async (storage) => use(workspace, await storage.store()));
}

const entry = (candidate) => ({ baseline: "b", labels: "l", candidate, dataset: "slips", created_at: "2026-01-01" });

test("the ledgers of runners that push at once all reach the next one", async () => {
  const origin = withOrigin(scratch({ "pawl.yaml": "" }));
  expect(await withStore(shallowClone(origin), pullHistory)).toEqual({ runs: 0, improvements: 0, ledger: 0 });
  await Promise.all(
    ["x", "y"].map((candidate) =>
      withStore(shallowClone(origin), async (workspace, store) => {
        await addToLedger(store, [entry(candidate), entry("shared")]);
        await pushHistory(workspace, store);
      }),
    ),
  );
  await withStore(shallowClone(origin), async (workspace, store) => {
    expect((await pullHistory(workspace, store)).ledger).toBe(3);
    expect((await readLedger(store)).map(({ candidate }) => candidate).sort()).toEqual(["shared", "x", "y"]);
    expect((await pushHistory(workspace, store)).ledger).toBe(0);
  });
});

test("runs travel with their scores and prompts, but with no output and no worked example", async () => {
  const home = scratch({ ...slipWorkspace({ train: 2, dev: 0, test: 0 }), ...owedAfter("PAYABLE") });
  const origin = withOrigin(home);
  const plain = await evalSlips(home);
  writeFiles(home, { "prompts/slips/extract.yaml": "format: 1\nexamples: [{ text: Private text, values: {} }]\n" });
  const withExamples = await evalSlips(home);
  await withStore(home, pushHistory);
  expect(git(origin, "log", "--patch", "pawl-history")).not.toMatch(/Private text|GOODS|20\.25\b/);

  const laptop = shallowClone(origin);
  await withStore(laptop, pullHistory);
  const runs = listRuns(openWorkspace(laptop));
  expect(runs.map(({ run }) => run)).toEqual([plain.run, withExamples.run]);
  expect(runs.map((run) => readRunPrompts(run)?.extract.text.includes("PAYABLE"))).toEqual([true, undefined]);
  expect(runs.flatMap(readOutputs)).toEqual([]);
  expect(git(laptop, "status", "--porcelain")).toBe("");
});

test("the runs of a dataset that is not under datasets/ stay on the machine", async () => {
  const home = scratch(slipWorkspace({ train: 2, dev: 0, test: 0 }));
  withOrigin(home);
  await evalSlips(home);
  renameSync(join(home, "datasets"), join(home, "private"));
  expect((await withStore(home, pushHistory)).runs).toBe(0);
});

test("outside git it says what to do", async () => {
  await expect(withStore(scratch(), pushHistory)).rejects.toThrow(/is not in a git repository.*Run git init/);
});
