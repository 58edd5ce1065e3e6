import fc from "fast-check";
import { expect, test } from "vitest";
import { documentView } from "../../../dashboard/views/document.ts";
import { diffOf } from "../../../dashboard/web/compare/diff-lines.ts";
import { defaultSides, gateOf, sideOf, versionsOf } from "../../../dashboard/web/compare/sides.ts";
import { arrange } from "../../../dashboard/web/documents/paired-rows.ts";
import { treeOf } from "../../../dashboard/web/optimization/tree.ts";
import { linesOf, pointsOf } from "../../../dashboard/web/overview/trend.ts";
import { checked, draftOf, edited, spliced } from "../../../dashboard/web/review/draft.ts";
import { compareCells } from "../../../evaluators/extraction/cells.ts";
import { closestPair } from "../../../harness/runs/differences.ts";

function run(id, version, { score = 0.8, hash = `${version}`.repeat(16), ...rest } = {}) {
  const summary = { scores: { extraction: score }, intervals: { extraction: [score - 0.05, score + 0.05] } };
  const prompts = { extract: { version, hash, change: "" } };
  return {
    id,
    createdAt: id,
    kind: "eval",
    split: "all",
    labels: "l",
    engine: "layout",
    prompts,
    summary,
    check: null,
    ...rest,
  };
}

const onTest = { split: "test", labels: "t" };
const dataset = {
  runs: [
    run("a", 1),
    run("b", 1, { ...onTest, kind: "baseline" }),
    run("c", 2, { ...onTest, kind: "candidate" }),
    run("d", 2),
    run("e", 2, { ...onTest, kind: "baseline" }),
    run("f", 3, { ...onTest, kind: "candidate" }),
    run("g", 3, { ...onTest, kind: "candidate", hash: "f".repeat(16) }),
  ],
  searches: [
    { id: "won", runs: { baseline: "b", candidate: "c" } },
    { id: "lost", runs: { baseline: "e", candidate: "g" } },
  ],
  prompts: [{ name: "extract", version: 2, hash: "2".repeat(16) }],
};

test("the comparison that opens first is the latest candidate against its own baseline", () => {
  const versions = versionsOf(dataset);
  expect(versions.map(({ state }) => state)).toEqual(["earlier", "current", "candidate", "candidate"]);
  expect(defaultSides(dataset, versions)).toEqual(["extract@22222222", "extract@ffffffff"]);
});

test("versions stand by runs on like labels, the test split first, and keep their gate's verdict elsewhere", () => {
  const [first, second] = ["extract@1", "extract@2"].map((id) => sideOf(dataset, versionsOf(dataset), id));
  expect(closestPair(first.runs, second.runs).map(({ id }) => id)).toEqual(["b", "e"]);
  const [a, , , d] = dataset.runs;
  expect(gateOf(dataset, a, d).id).toBe("won");
  expect(gateOf(dataset, d, a)).toBeUndefined();
  expect(gateOf(dataset, a, { ...d, engine: "openai" })).toBeUndefined();
});

test("a line holds one split and no candidate", () => {
  const lines = [...linesOf(dataset.runs)].map(([name, runs]) => [name, runs.map(({ id }) => id).join("")]);
  expect(lines).toEqual([
    ["all", "ad"],
    ["test", "be"],
  ]);
});

test("a run's own check decides on a regression, and else a fall out of the interval on like labels", () => {
  const line = [
    run("a", 1),
    run("b", 1, { score: 0.77 }),
    run("c", 2, { score: 0.6 }),
    run("d", 2, { score: 0.4, labels: "more" }),
    run("e", 2, { score: 0.2, labels: "more", model: "small", check: { regressions: [] } }),
  ];
  expect(pointsOf(line).map(({ changes, regressions }) => [changes.map(({ kind }) => kind), regressions])).toEqual([
    [[], []],
    [[], []],
    [["prompt"], ["extraction fell from 0.770 to 0.600"]],
    [["labels"], []],
    [["model"], []],
  ]);
});

test("a diff holds every line of both texts, folded or not", () => {
  const text = fc.array(fc.constantFrom("a", "b", "c", "  d"), { minLength: 1, maxLength: 30 });
  fc.assert(
    fc.property(text, text, (before, after) => {
      const lines = diffOf(`${before.join("\n")}\n`, `${after.join("\n")}\n`).flatMap((line) => line.lines ?? line);
      const without = (left) => lines.filter(({ kind }) => kind !== left);
      expect(without("added").map((line) => line.text)).toEqual(before);
      expect(without("removed").map((line) => [line.number, line.text])).toEqual(
        after.map((line, at) => [at + 1, line]),
      );
    }),
  );
});

const ITEMS = {
  items: { type: "list", item: { type: "object", fields: { name: { type: "text" }, amount: { type: "money" } } } },
};

test("rows are shown as they were paired, with a missed cell in its own row", () => {
  const label = {
    values: {
      items: [
        { name: "nut", amount: 1 },
        { name: "bolt", amount: 2 },
        { name: "pin", amount: 3 },
      ],
    },
  };
  const cells = compareCells(ITEMS, label, {
    items: [
      { name: "bolt", amount: null },
      { name: "nut", amount: 9 },
    ],
  });
  const [{ rows }] = arrange(documentView({ cells, answers: [] }).cells).lists;
  expect(rows.map((row) => [row.expected, row.found, row.cells.map(({ outcome }) => outcome)])).toEqual([
    ["1", "2", ["correct", "wrong"]],
    ["2", "1", ["correct", "missed"]],
    ["3", null, ["missed", "missed"]],
  ]);
});

test("a doubt moves with its row, and an edit in the dataset's locale settles it", () => {
  const target = { fields: ITEMS, rules: [], locale: "de-DE" };
  const draft = draftOf({
    target,
    values: {
      items: [
        { name: "nut", amount: 1.234 },
        { name: "bolt", amount: 2 },
      ],
    },
    answers: [{ path: ["items", 1, "amount"], source: null }],
    problems: [
      { kind: "low-confidence", message: "items[2].amount has a confidence of 0.10", fields: ["items[2].amount"] },
    ],
  });
  const messages = (one) => checked(target, one).problems.map(({ message }) => message);
  expect(messages(spliced(draft, ["items"], 0, "remove"))).toEqual(["items[1].amount has a confidence of 0.10"]);
  expect(messages(spliced(draft, ["items"], 1, "add"))).toEqual(["items[3].amount has a confidence of 0.10"]);
  expect(messages(spliced(draft, ["items"], 1, "remove"))).toEqual([]);
  const { values, problems } = checked(target, edited(draft, ["items", 1, "amount"], "1.234"));
  expect([values.items.map(({ amount }) => amount), problems]).toEqual([[1.234, 1234], []]);
});

test("each candidate follows its first parent, even where an id comes twice", () => {
  const attempts = [["base"], ["a", "base"], ["b", "base"], ["a", "b"], ["merged", "a", "b"]];
  const tree = treeOf(attempts.map(([id, ...parents]) => ({ id, parents })));
  expect(tree.map(({ number, depth }) => `${number} at ${depth}`)).toEqual([
    "0 at 0",
    "1 at 1",
    "4 at 2",
    "2 at 1",
    "3 at 2",
  ]);
});
