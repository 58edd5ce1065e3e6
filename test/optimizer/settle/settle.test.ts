import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pawl, pawlJson, readJsonLines } from "../../support/cli.ts";
import { git, shallowClone, withOrigin } from "../../support/git.ts";
import { githubServer } from "../../support/github-server.ts";
import { everythingIn, slipModel } from "../../support/model-runs.ts";
import { modelServer } from "../../support/model-server.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";
import {
  ALL_SLIPS,
  answer,
  answerAll,
  labelsIn,
  rightValue,
  start,
  UNLABELLED,
  unproven,
  unprovenWorkspace,
} from "../../support/settling.ts";

test("right answers prove a gain, write the prompt, and become partial train labels", async () => {
  const home = await unproven();
  const first = await start(home);
  expect(first).toMatchObject({ verdict: "unproven", questions: Array(10).fill({ field: "owed" }) });
  expect(Object.keys(first.questions[0])).toEqual(["id", "file", "field", "options"]);
  expect(await start(home)).toEqual(first);
  const end = await answerAll(home, first, rightValue);
  expect(end).toMatchObject({ verdict: "improved", answers: 10, changed: ["prompts/slips/extract.yaml"] });
  expect(labelsIn(home)).toEqual(
    end.asked.map((one) => ({
      file: expect.stringContaining(one.file),
      values: { owed: rightValue(one) },
      split: "train",
      settled: true,
    })),
  );
  expect((await pawlJson(home, ["eval"])).scores.extraction).toBe(1);
  expect(await pawlJson(home, ["settle", "slips"])).toMatchObject({ verdict: "improved", questions: [] });
});

test.each([
  ["worse", () => null, /shown to be worse/],
  ["never right", () => undefined, /not worth more questions/],
])("a candidate that is %s is rejected, and not offered again", async (_, valueFor, reason) => {
  const home = await unproven(UNLABELLED);
  const end = await answerAll(home, await start(home), valueFor);
  expect(end).toMatchObject({ verdict: "rejected", reason: expect.stringMatching(reason), changed: [] });
  expect(new Set(end.asked.map(({ options }) => options.indexOf(null)))).toEqual(new Set([0, 1]));
  expect((await pawlJson(home, ["improve"])).note ?? "").not.toContain("pawl settle");
});

test("labelled documents and copies count for nothing, however they were saved", async () => {
  const [one, other] = UNLABELLED;
  const inbox = [
    ...ALL_SLIPS.slice(0, 2),
    { file: "saved-again.txt", text: ALL_SLIPS[2].text.replaceAll("\n", "\r\n") },
    ...[
      one,
      other,
      { ...one, file: "twin.txt" },
      { file: "page.html", text: `<pre>${one.text}</pre>` },
      { file: "empty.txt", text: "" },
    ],
  ];
  const home = await unproven(inbox);
  const end = await answerAll(home, await start(home), ({ options }) => options.find(Boolean));
  expect(end.asked.map(({ options }) => options.find(Boolean)).sort()).toEqual([one.values.owed, other.values.owed]);
  expect(end).toMatchObject({ verdict: "unproven", reason: expect.stringContaining("Nothing is left to ask") });
});

test("answers count only in the order of the draw, and a later one replaces an earlier one and its label", async () => {
  const home = await unproven();
  const {
    questions: [first, ...others],
  } = await start(home);
  expect(
    (
      await answer(
        home,
        others.map((one) => ({ ...one, value: rightValue(one) })),
      )
    ).verdict,
  ).toBe("unproven");
  const [{ id, file }] = others;
  const labelOf = () =>
    labelsIn(home)
      .filter((label) => label.file.endsWith(file))
      .map(({ values }) => values.owed);
  const deposit = /Deposit +(.+)/.exec(UNLABELLED.find((one) => one.file === file).text)[1];
  const labels = [];
  for (const value of [`$${deposit}`, "neither", 123456, `$${rightValue(others[0])}`]) {
    await answer(home, [{ id, value }]);
    labels.push(labelOf());
  }
  expect(labels).toEqual([[Number(deposit)], [], [], [rightValue(others[0])]]);
  expect((await answer(home, [{ id: first.id, value: rightValue(first) }])).verdict).toBe("improved");
});

test("the documents that one candidate's answers rest on are not drawn for the next", async () => {
  const home = await unproven(UNLABELLED.slice(0, 12));
  const { questions } = await start(home);
  await answer(
    home,
    questions.slice(0, 5).map(({ id }) => ({ id })),
  );
  writeFiles(home, { "prompts/slips/extract.yaml": "format: 1\ninstructions: Read it.\n" });
  expect((await pawl(home, ["settle", "slips"])).stderr).toContain(
    "have changed under this candidate. Its answers are kept",
  );
  await pawlJson(home, ["improve"]);
  const files = (await start(home)).questions.map(({ file }) => file);
  expect([files.length, questions.slice(0, 5).filter(({ file }) => files.includes(file))]).toEqual([7, []]);
});

test("a night's candidate is settled elsewhere into a pull request that names its claim, which later nights leave alone", async () => {
  const night = scratch(unprovenWorkspace());
  const origin = withOrigin(night);
  const github = await githubServer({ origin });
  const summary = join(scratch(), "summary.md");
  await pawl(night, ["improve", "--pr"], { ...github.env, GITHUB_STEP_SUMMARY: summary });
  expect(readFileSync(summary, "utf8")).toMatch(/About \d+ answers.*pawl settle slips --from FOLDER/);
  await pawl(night, ["history", "push"]);

  const laptop = shallowClone(origin);
  await pawl(laptop, ["history", "pull"]);
  const end = await answerAll(laptop, await start(laptop), rightValue, ["--pr"], github.env);
  const [{ body, head, html_url }] = github.pulls;
  expect(end.pullRequest).toBe(html_url);
  expect(body).toMatch(/better on documents like these", on 8 answers. It is not "better on new vendors"/);
  expect(git(origin, "diff", "--name-only", "main", head.ref)).toBe("prompts/slips/extract.yaml");
  for (const one of end.asked)
    for (const secret of [one.file, `${rightValue(one)}`]) expect(body).not.toContain(secret);

  for (const flags of [[], ["--allow-unproven"]]) await pawl(night, ["improve", "--pr", ...flags], github.env);
  expect(github.pulls).toMatchObject([{ body, draft: false }]);
});

test("without --from it draws what the service has stored, and erase reaches its copies", async () => {
  const home = await unproven(UNLABELLED.slice(0, 3));
  await pawl(home, ["extract", "inbox", "--as", "slips", "--out", "out"]);
  expect((await pawlJson(home, ["settle", "slips"])).questions).toHaveLength(3);
  const [{ id, values }] = readJsonLines(join(home, "out/records.jsonl"));
  await pawl(home, ["erase", id, "--by", "tester"]);
  expect(everythingIn(join(home, ".pawl/settling"))).not.toContain(values.shop);
  expect((await pawlJson(home, ["settle", "slips"])).questions).toHaveLength(2);
});

test("with a model it runs only as many documents as it needs, within the budget", async () => {
  const model = await modelServer((asked) => slipModel(asked, ["extract"]));
  const home = scratch({ ...unprovenWorkspace(), "pawl.yaml": "engine: openai\n" });
  await pawlJson(home, ["improve"], model.env);
  const before = model.requests.length;
  const args = ["settle", "slips", "--from", "inbox", "--concurrency", "1"];
  expect((await pawlJson(home, [...args, "--max-calls", "7"], model.env)).questions).toHaveLength(3);
  expect(await pawlJson(home, args, model.env)).toMatchObject({ questions: { length: 10 }, usage: { calls: 21 } });
  expect(model.requests.length - before).toBe(21);
});

test("bad input is told what to do, and takes no answer", async () => {
  const fresh = scratch(unprovenWorkspace());
  expect((await pawl(fresh, ["settle", "slips", "--from", "inbox"])).stderr).toContain(
    "has no unproven candidate. Find one with",
  );
  const home = await unproven();
  const [{ id }] = (await start(home)).questions;
  await expect(
    answer(home, [
      { id, value: null },
      { id: "other", value: 1 },
    ]),
  ).rejects.toThrow('There is no question "other"');
  await expect(answer(home, [{ id, vaule: 1 }])).rejects.toThrow("answers.jsonl:1");
  expect((await start(home)).answers).toBe(0);
});

test("files that cannot be read are named, and the others are asked about", async () => {
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 90\n`;
  const unreadable = [
    { file: "pointer.pdf", text: pointer },
    { file: "torn.pdf", text: "%PDF-1.7 and no more" },
  ];
  const home = await unproven([...unreadable, UNLABELLED[0]]);
  const { stdout, stderr } = await pawl(home, ["settle", "slips", "--from", "inbox", "--json"]);
  expect(JSON.parse(stdout).questions).toHaveLength(1);
  expect(stderr).toMatch(/pointer\.pdf: .*LFS/);
  expect(stderr).toContain("torn.pdf: ");
});
