import { appendFileSync, chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { ownSettingsOf } from "../../../../harness/workspace/engine-settings.ts";
import { pawl, pawlJson, readJsonLines, startPawl } from "../../../support/cli.ts";
import { slips, slipWorkspace } from "../../../support/datasets.ts";
import { commandWorkspace, isRunning, READ_SLIP, RULE, runsIn, script } from "../../../support/own-engine.ts";
import { scratch, writeFiles } from "../../../support/scratch.ts";

const read = (home, name) => readFileSync(join(home, name), "utf8");
const HANG = `const child = require("node:child_process").spawn(process.execPath, ["-e", "setInterval(() => {}, 1000)"], { stdio: "inherit" });
  fs.writeFileSync("child.pid", String(child.pid));`;

test("a command gets the document's path and a copy of the prompt, and its scores name it", async () => {
  const home = scratch(commandWorkspace({ engine: { model: "small" } }));
  const run = await pawlJson(home, ["eval"]);
  expect(run).toMatchObject({
    engine: "command",
    model: "small",
    scores: { extraction: 1, schema: null },
    usage: { calls: 4 },
  });
  const [document, prompt] = runsIn(home).sort()[0];
  expect(document).toBe(join(home, "datasets/slips/documents/slip-0.txt"));
  expect([prompt.startsWith(home), existsSync(prompt)]).toEqual([false, false]);
});

test("{text} and {prompts} are files too, even without their quotes in YAML", async () => {
  const home = scratch({
    ...commandWorkspace(),
    "pawl.yaml": `engine:\n  command: [${process.execPath}, app/extract.cjs, {text}, "{prompts}/parts/rules.md"]\n  prompts: [app/prompt.md, app\\parts\\rules.md]\n`,
    "app/prompt.md": "Read.\n",
    "app/parts/rules.md": RULE,
  });
  expect((await pawlJson(home, ["eval"])).scores.extraction).toBe(1);
});

test("no shell sees a file's name, and a placeholder in one stays text", async () => {
  const names = ["$(touch pwned); `touch pwned`.txt", "--help {prompt}.txt"];
  const [first, second] = slips();
  const home = scratch({
    ...commandWorkspace(),
    [`inbox/${names[0]}`]: first.text,
    [`inbox/${names[1]}`]: second.text,
  });
  expect(await pawlJson(home, ["extract", "inbox", "--as", "slips", "--out", "out"])).toMatchObject({ accepted: 2 });
  expect(
    runsIn(home)
      .map(([path]) => path)
      .sort(),
  ).toEqual(names.map((name) => join(home, "inbox", name)));
  expect(existsSync(join(home, "pwned"))).toBe(false);
});

test("each kind of bad behaviour fails one document, with the end of its stderr and a remedy", async () => {
  const cases = [
    [
      'console.error("x".repeat(9000), "No such page, key", process.env.MY_API_KEY); process.exit(3);',
      /exited with 3. Run the command.*\n…x+ No such page, key \[key\]$/,
    ],
    [HANG, /did not end in time, and was stopped. Raise engine.timeoutSeconds/],
    ["console.log(\"{'owed': None}\");", /does not end with JSON. Print one JSON object last/],
    ["", /printed nothing/],
    ['for (;;) try { fs.writeSync(1, "x".repeat(1e6)); } catch {}', /printed more than 16 MB/],
    ['console.log("[1]");', /did not return an object of values/],
    [
      'console.log(JSON.stringify(values)); console.log(\'{"level": "info"}\');',
      /gave none of the fields, but only: level/,
    ],
    ['process.stdout.write(Buffer.from(\'{"shop": "Café"}\', "latin1"));', /not in UTF-8/],
    ['console.log(\'Loading\\n{"level": "info"}\\n[1/2] done\\n\' + JSON.stringify(values, null, 2));', /^$/],
  ];
  const ending = cases
    .map(([code], index) => `if (process.argv[2].endsWith("slip-${index}.txt")) { ${code} }`)
    .join("\n");
  const home = scratch(
    commandWorkspace({
      sizes: { train: cases.length, dev: 0, test: 0 },
      ending,
      engine: { timeoutSeconds: 8 },
      concurrency: 3,
    }),
  );
  const args = ["extract", "datasets/slips/documents", "--as", "slips", "--out", "out"];
  expect((await pawl(home, args, { MY_API_KEY: "very-secret-key" })).code).toBe(1);
  expect(readJsonLines(join(home, "out/records.jsonl")).map(({ problems }) => problems.join())).toEqual(
    cases.map(([, message]) => expect.stringMatching(message)),
  );
  expect(isRunning(read(home, "child.pid"))).toBe(false);
});

test("an id that is printed as a long number keeps all its digits", async () => {
  const home = scratch(commandWorkspace({ ending: 'console.log(\'{"shop": 12345678901234567891, "owed": NaN}\');' }));
  await pawl(home, ["extract", "datasets/slips/documents/slip-0.txt", "--as", "slips", "--out", "out"]);
  expect(readJsonLines(join(home, "out/records.jsonl"))[0].values).toEqual({
    shop: "12345678901234567891",
    owed: null,
  });
});

test("Ctrl-C ends the command's children too", async () => {
  const home = scratch(commandWorkspace({ ending: HANG, concurrency: 1 }));
  const { child, done } = startPawl(home, ["eval"]);
  await vi.waitUntil(() => existsSync(join(home, "child.pid")) && read(home, "child.pid"), 30_000);
  child.kill("SIGINT");
  await done;
  await expect.poll(() => isRunning(read(home, "child.pid"))).toBe(false);
});

test.each([
  [
    { engine: { command: ["no-such-program", "{document}"] } },
    "no-such-program cannot be started (ENOENT). Install it",
  ],
  [{ ending: 'throw new Error("No module named openai");' }, "failed on every document that it was given"],
  [{ engine: { command: ["python3 app.py {document}"] } }, "there is no shell, so give it as a list"],
  [{ engine: { command: ["python3", "app.py"] } }, 'Add "{document}" or "{text}"'],
  [{ engine: { promts: [] } }, '"engine.promts" is not a known setting. Did you mean "prompts"?'],
  [{ engine: { prompts: ["app/gone.md"] } }, "app/gone.md: there is no such file"],
  [{ engine: { watch: ["lib/*.py"] } }, "engine.watch lists lib/*.py, which matches no file"],
  [{ prompt: Buffer.from("Café", "latin1") }, "app/prompt.md: it is not in UTF-8"],
  [
    { ending: 'fs.appendFileSync(__filename, " "); console.log("{}");' },
    "app/extract.cjs changed while the engine was running",
  ],
])("%j stops the run", async (options, message) => {
  expect(await pawl(scratch(commandWorkspace(options)), ["eval"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

test("a document that keeps failing does not stop a run whose other results are cached", async () => {
  const ending = 'if (process.argv[2].endsWith("-0.txt")) process.exit(1); console.log(JSON.stringify(values));';
  const home = scratch(commandWorkspace({ ending }));
  expect([(await pawl(home, ["eval"])).code, (await pawl(home, ["eval"])).code, runsIn(home).length]).toEqual([
    1, 1, 5,
  ]);
});

const MODULE = `import { readFileSync } from "node:fs";
export default { name: "own", extract: ({ text }) =>
  (${READ_SLIP})(text, readFileSync(new URL("prompt.md", import.meta.url), "utf8")) };`;

test.each([
  ["command", { command: [process.execPath, "app/extract.cjs", "{document}"] }],
  ["module", "./app/engine.mjs"],
])("a %s that lists no files is not answered from the cache after the prompt beside it broke", async (_, engine) => {
  const ending = `console.log(JSON.stringify((${READ_SLIP})(text, fs.readFileSync("app/prompt.md", "utf8"))));`;
  const files = { "pawl.yaml": JSON.stringify({ engine }), "app/engine.mjs": MODULE };
  const home = scratch({ ...commandWorkspace({ ending }), ...files });
  expect((await pawlJson(home, ["eval"])).scores.extraction).toBe(1);
  writeFiles(home, { "app/prompt.md": "Broken." });
  expect((await pawlJson(home, ["eval"])).scores.extraction).toBe(0.5);
});

test("results are reused until the prompt, the script, a file beside it, a watched file or the model changes", async () => {
  const files = commandWorkspace({ sizes: { train: 1, dev: 0, test: 0 }, engine: { watch: ["lib"] } });
  const home = scratch({ ...files, "app/helper.cjs": "", "app/notes.txt": "", "lib/deep/rates.json": "" });
  const isRunAfter = async (name, env) => {
    if (name) appendFileSync(join(home, name), " ");
    const before = runsIn(home).length;
    await pawlJson(home, ["eval"], env);
    return runsIn(home).length > before;
  };
  const edits = [
    null,
    null,
    "app/notes.txt",
    "app/prompt.md",
    "app/extract.cjs",
    "app/helper.cjs",
    "lib/deep/rates.json",
  ];
  const outcomes = [];
  for (const name of edits) outcomes.push(await isRunAfter(name));
  expect(outcomes).toEqual([true, false, false, true, true, true, true]);
  expect(await isRunAfter(null, { OPENAI_MODEL: "another" })).toBe(true);
});

test("a command that names no file is never answered from an earlier run", async () => {
  const command = [process.execPath, "-e", 'fs.appendFileSync("runs.log", "[]\\n"); console.log("{}")', "{document}"];
  const home = scratch(commandWorkspace({ sizes: { train: 1, dev: 0, test: 0 }, engine: { command } }));
  await pawl(home, ["eval"]);
  expect((await pawl(home, ["eval"])).stderr).toContain("List its code under engine.watch");
  expect(runsIn(home)).toHaveLength(2);
});

test("--engine takes a script, which gets the document alone", async () => {
  const home = scratch({
    ...slipWorkspace({ train: 1, dev: 0, test: 0 }),
    "tools/read": `#!${process.execPath}\n${script()}`,
  });
  chmodSync(join(home, "tools/read"), 0o755);
  const run = await pawlJson(join(home, "tools"), ["eval", "--engine", "./read"]);
  expect(run).toMatchObject({ engine: "command", model: "unnamed model", scores: { extraction: 0.5 } });
  expect(ownSettingsOf("./extract.py")).toEqual({ command: ["python3", "./extract.py", "{document}"] });
});
