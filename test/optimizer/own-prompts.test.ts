import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { jsonLines, pawl, pawlJson } from "../support/cli.ts";
import { commit, git, withOrigin } from "../support/git.ts";
import { githubServer } from "../support/github-server.ts";
import { edits } from "../support/model-runs.ts";
import { dataIn, modelServer } from "../support/model-server.ts";
import { COMMAND, commandWorkspace, PROMPT, READ_SLIP, RULE } from "../support/own-engine.ts";
import { scratch } from "../support/scratch.ts";

const SIZES = { train: 3, dev: 1, test: 5 };
const REFLECTING = { sizes: SIZES, prompt: PROMPT, improve: { reflectionModel: "thinker" } };
const IMPROVED = PROMPT.replace("5}}.\r\n", `5}}.\r\n${RULE}\r\n`);
const promptIn = (home) => readFileSync(join(home, "app/prompt.md"), "utf8");

test("a pull request adds one line to the user's file, after an edit that would break it was asked for again", async () => {
  const home = scratch(commandWorkspace(REFLECTING));
  const origin = withOrigin(home);
  const replies = ['Give {"owed": null} if none is printed.', RULE];
  const model = await modelServer(() => edits({ field: "owed", add: replies.shift() }));
  const github = await githubServer({ origin });
  const improve = () => pawlJson(home, ["improve", "--pr"], { ...github.env, ...model.env });
  expect(await improve()).toMatchObject({ verdict: "improved", changed: ["app/prompt.md"] });
  expect(model.requests[0].user).toMatch(/BEGIN PROMPT app\/prompt.md \w+\n---\r\ntitle/);
  expect(dataIn(model.requests[1].user, "REFUSED")[0]).toContain('it holds "{", which could break the template');

  const [{ head, body }] = github.pulls;
  expect(git(origin, "diff", "--numstat", "main", head.ref)).toBe("1\t0\tapp/prompt.md");
  expect(git(origin, "show", `${head.ref}:app/prompt.md`)).toBe(IMPROVED.trim());
  expect(body).toMatch(/`app\/prompt.md`, version \w{8} to \w{8}:/);
  expect(promptIn(home)).toBe(PROMPT);

  const tip = git(origin, "rev-parse", head.ref);
  expect((await improve()).usage.calls).toBe(0);
  expect([github.pulls.length, git(origin, "rev-parse", head.ref)]).toEqual([1, tip]);
  writeFileSync(join(home, "app/prompt.md"), "Mine.");
  expect((await pawl(home, ["improve", "--pr"], { ...github.env, ...model.env })).stderr).toContain(
    "app/prompt.md differs here from origin/main",
  );
});

test("versions of the user's file are listed, compared and restored by their hashes", async () => {
  const home = scratch(commandWorkspace(REFLECTING));
  withOrigin(home);
  commit(home, { "app/prompt.md": `\ufeff${PROMPT}\u00a0€` }, "Mention euros");
  commit(home, { "app/prompt.md": PROMPT }, "Take that back");
  const model = await modelServer(() => edits({ field: "owed", add: RULE }));
  await pawlJson(home, ["improve"], model.env);
  expect(promptIn(home)).toBe(IMPROVED);

  const log = jsonLines((await pawl(home, ["prompts", "log", "slips", "extract", "--json"])).stdout);
  expect(log).toMatchObject([
    { state: "current", scored: { score: 1 } },
    { state: "earlier", change: "Take that back", scored: { score: 0.5 } },
    { state: "earlier", change: "Mention euros", scored: null },
  ]);
  const [now, before, euros] = log.map(({ hash }) => `extract@${hash.slice(0, 8)}`);
  const { stdout } = await pawl(home, ["prompts", "diff", before]);
  expect(stdout.match(/^\s*[+-](?![+-]).*/gm).map((line) => line.trim())).toEqual([`+${RULE}`]);
  expect((await pawlJson(home, ["compare", before, now])).better).toHaveLength(5);
  await pawl(home, ["prompts", "restore", euros]);
  expect(promptIn(home)).toBe(`\ufeff${PROMPT}\u00a0€`);
  await pawl(home, ["prompts", "restore", now]);
  expect(promptIn(home)).toBe(IMPROVED);
});

test("a module has prompt files of its own too", async () => {
  const home = scratch({
    ...commandWorkspace(REFLECTING),
    "pawl.yaml": JSON.stringify({
      engine: { module: "shim.mjs", prompts: COMMAND.prompts },
      improve: REFLECTING.improve,
    }),
    "shim.mjs": `export default { name: "shim", extract: ({ text, prompts }) => (${READ_SLIP})(text, prompts["prompt.md"]) };`,
  });
  const model = await modelServer(() => edits({ field: "owed", add: RULE }));
  await pawlJson(home, ["improve"], model.env);
  expect(promptIn(home)).toBe(IMPROVED);
});

test.each([
  [{ improve: {} }, "Only a model can edit app/prompt.md. Set improve.reflectionModel"],
  [{ engine: { command: COMMAND.command.slice(0, -1) } }, 'add "{prompt}" to engine.command'],
  [{ engine: { command: COMMAND.command.slice(0, -1), prompts: [] } }, "List its prompt files under engine.prompts"],
  [{ engine: { prompts: ["pawl.yaml"] } }, "pawl.yaml: a new line could break such a file"],
])("with %j, improve says what to set", async (options, message) => {
  const result = await pawl(scratch(commandWorkspace({ ...REFLECTING, ...options })), ["improve"]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test("a run with an uncommitted prompt or script is never the last good one", async () => {
  const home = scratch(commandWorkspace());
  withOrigin(home);
  const check = () => pawlJson(home, ["eval", "--against", "last-good"]);
  const { run } = await check();
  writeFileSync(join(home, "app/prompt.md"), `${RULE} Please.`);
  const { against } = await check();
  expect(against.differences.prompts).toEqual([expect.stringMatching(/^extract went from version \w{8} to \w{8}$/)]);
  expect([against.run, (await check()).against.run]).toEqual([run, run]);
});
