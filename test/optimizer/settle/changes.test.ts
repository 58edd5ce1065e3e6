import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { settleView } from "../../../dashboard/views/settle.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { pawl, pawlJson } from "../../support/cli.ts";
import { datasetFiles, SLIP_FIELDS } from "../../support/datasets.ts";
import { git, withOrigin } from "../../support/git.ts";
import { githubServer } from "../../support/github-server.ts";
import { writeFiles } from "../../support/scratch.ts";
import { serve } from "../../support/server.ts";
import {
  ALL_SLIPS,
  answer,
  answerAll,
  rightly,
  rightValue,
  start,
  UNLABELLED,
  unproven,
} from "../../support/settling.ts";

test.each([
  ["before it was drawn for", false, "has no unproven candidate"],
  ["while it was being settled", true, "A later search rejected this candidate"],
])("a candidate that a later search rejected %s is not shipped", async (_, isStarted, message) => {
  const home = await unproven();
  const questions = isStarted ? (await start(home)).questions : [];
  const owingNothing = UNLABELLED.slice(-6).map((one) => ({ ...one, values: { ...one.values, owed: null } }));
  const labelled = (more) => datasetFiles("slips", { fields: SLIP_FIELDS }, [...ALL_SLIPS.slice(0, 8), ...more]);
  writeFiles(home, labelled(owingNothing));
  expect((await pawlJson(home, ["improve"])).verdict).toBe("rejected");
  expect(settleView(openWorkspace(home), "slips")).toBeNull();
  expect((await pawl(home, ["settle", "slips", "--from", "inbox"])).stderr).toContain(message);
  await expect(answer(home, rightly(questions))).rejects.toThrow(message);

  writeFiles(home, labelled([]));
  expect((await pawlJson(home, ["improve"])).verdict).toBe("unproven");
  expect((await start(home)).verdict).toBe(isStarted ? "improved" : "unproven");
});

const wrongly = (questions) => questions.map(({ id }) => ({ id, value: null }));

test("answers that are corrected before a proven change is written decide the verdict", async () => {
  const home = await unproven();
  const { questions } = await start(home);
  const { url } = await serve(home);
  const post = async (path, body) => {
    const init = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
    return (await fetch(`${url}/ui/settling/slips/${path}`, init)).json();
  };
  for (const one of rightly(questions)) await post("answers", { by: "tester", answer: one });
  expect(await post("draw", {})).toMatchObject({ verdict: "improved", isWaiting: true });
  expect(await answer(home, wrongly(questions))).toMatchObject({ verdict: "rejected", changed: [] });
});

test("a rejection gives way to corrected answers, and a written change does not", async () => {
  const home = await unproven();
  const { questions } = await start(home);
  expect((await answer(home, wrongly(questions))).verdict).toBe("rejected");
  const written = { verdict: "improved", changed: ["prompts/slips/extract.yaml"] };
  expect(await answer(home, rightly(questions))).toMatchObject(written);
  expect(await answer(home, wrongly(questions))).toMatchObject(written);
});

test("a written change that was undone is written again, or becomes a pull request", async () => {
  const home = await unproven();
  const origin = withOrigin(home);
  const github = await githubServer({ origin });
  const undo = () => rmSync(join(home, "prompts"), { recursive: true });
  await answerAll(home, await start(home), rightValue);
  expect(await pawl(home, ["settle", "slips", "--pr"], github.env)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Commit it yourself, or undo it"),
  });
  writeFiles(home, { "prompts/slips/extract.yaml": "format: 1\ninstructions: Read it.\n" });
  expect(await pawlJson(home, ["settle", "slips"])).toMatchObject({ verdict: "improved", changed: [] });
  undo();
  await pawlJson(home, ["settle", "slips"]);
  expect((await pawlJson(home, ["eval"])).scores.extraction).toBe(1);
  undo();
  const { pullRequest } = await pawlJson(home, ["settle", "slips", "--pr"], github.env);
  expect(github.pulls).toMatchObject([{ html_url: pullRequest }]);
  expect(git(origin, "diff", "--name-only", "main", github.pulls[0].head.ref)).toBe("prompts/slips/extract.yaml");
});

test.each([
  ["only its own labels", 8, false],
  ["another label too", 7, true],
])("where the dataset differs from the base by %s, a pull request warns or not", async (_, count, warns) => {
  const home = await unproven();
  const github = await githubServer({ origin: withOrigin(home) });
  writeFiles(home, datasetFiles("slips", { fields: SLIP_FIELDS }, ALL_SLIPS.slice(0, count)));
  await answerAll(home, await start(home), rightValue, ["--pr"], github.env);
  expect(github.pulls[0].body.includes("differ from those on the base")).toBe(warns);
});
