import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pawl, readJsonLines } from "../support/cli.ts";
import { git, mergeOnOrigin, NO_GIT_SETTINGS, withOrigin } from "../support/git.ts";
import { githubServer } from "../support/github-server.ts";
import { scratch, writeFiles } from "../support/scratch.ts";
import { serve } from "../support/server.ts";

const SAMPLES = "datasets/invoices";
const COMMANDS = [...readFileSync("docs/tutorial.md", "utf8").matchAll(/```sh\n(.*?)```/gs)].flatMap(([, block]) =>
  block.trim().split("\n"),
);

test("the tutorial's commands lead from a folder to a merged pull request", { timeout: 600_000 }, async () => {
  // Installing is left to the test of the packed file.
  const home = scratch({ "package.json": "{}", "package-lock.json": "{}", ".npmrc": "" });
  const truth = readJsonLines(join(SAMPLES, "labels.jsonl")).filter((_, index) => index % 3 === 0);
  for (const { file } of truth) cpSync(join(SAMPLES, "documents", file), join(home, "outside", file));
  writeFiles(home, { ".git/info/exclude": "outside\ninbox\n" });
  const origin = withOrigin(home);
  cpSync(join(home, "outside"), join(home, "inbox"), { recursive: true });
  const github = await githubServer({ origin });
  const env = { ...NO_GIT_SETTINGS, ...github.env };

  const labelAll = async (args) => {
    const server = await serve(home, env, args);
    expect(await server.json("/ui/next-step")).toMatchObject({ title: `Label ${truth.length} documents` });
    for (const { id, file } of (await server.json("/api/reviews")).items) {
      const { invoice_number, customer, subtotal = null, total } = truth.find((one) => one.file === file).values;
      const reply = await server.post(`/api/reviews/${id}`, {
        by: "test",
        values: { invoice_number, customer, subtotal, total },
      });
      expect(reply.status).toBe(200);
    }
    expect(await server.json("/ui/next-step")).toMatchObject({ command: "pawl improve invoices" });
    server.child.kill();
  };
  const ran = [];
  for (const command of COMMANDS.filter((line) => !/^(?:npm|alias|echo) /.test(line))) {
    const [program, ...args] = command.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
    if (command === "git pull") mergeOnOrigin(origin, "pawl/invoices");
    if (program === "git") git(home, ...args);
    else if (args[0] === "serve") await labelAll(args.slice(1));
    else expect(await pawl(home, args, env), command).toMatchObject({ code: 0 });
    ran.push(args[0]);
  }
  expect(ran).toEqual(expect.arrayContaining(["init", "dataset", "serve", "check", "eval", "improve", "extract"]));
  expect(github.pulls).toHaveLength(1);
  expect(
    ["prompts/invoices/extract.yaml", "out/tables/overview.csv"].map((path) => existsSync(join(home, path))),
  ).toEqual([true, true]);
});
