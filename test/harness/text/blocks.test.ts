import fc from "fast-check";
import { expect, test } from "vitest";
import { junitXml } from "../../../harness/reports/junit.ts";
import { literal, toMarkdown, toMarkdownWithin, toTerminal } from "../../../harness/text/blocks.ts";

test.each([
  ["@team #12 <b>[a](b)", "`@team #12 <b>[a](b)`"],
  ["a | b", "`a \\| b`"],
  ["`a``b", "``` `a``b ```"],
  ["two\n\n# lines", "`two # lines`"],
  ["\u001b[2J\u202eabc", "`\ufffd[2J\ufffdabc`"],
])("the name %j stays one cell of text in Markdown", (name, cell) => {
  expect(toMarkdown([{ header: ["field"], rows: [[literal(name)]] }])).toBe(`| field |\n| --- |\n| ${cell} |`);
});

test("code cannot close its own fence", () => {
  expect(toMarkdown([{ code: "a\n```\nb" }])).toBe("````\na\n```\nb\n````");
});

test("in a terminal, columns line up by width, and no line is a command to a runner", () => {
  expect(toTerminal([{ header: ["name", "n"], rows: [[literal("合計"), "10"]] }])).toBe(
    "  name   n\n  ────  ──\n  合計  10",
  );
  expect(toTerminal([{ header: ["field"], rows: [[literal("::error::x")]] }])).not.toMatch(/^ *::/m);
});

test("a cut keeps to the limit and says so, and one huge block does not take the rest with it", () => {
  const rowsOf = (texts) => ({ header: ["field"], rows: texts.map((text) => [literal(text)]) });
  fc.assert(
    fc.property(fc.array(fc.array(fc.string()).map(rowsOf)), fc.integer({ min: 100, max: 600 }), (blocks, limit) => {
      const text = toMarkdownWithin(blocks, limit);
      expect(text.length).toBeLessThanOrEqual(limit);
      expect(text.includes("This is cut short")).toBe(toMarkdown(blocks).length > limit);
    }),
  );
  const blocks = [{ paragraph: "First." }, { paragraph: "x".repeat(900) }, { paragraph: "Last." }];
  expect(toMarkdownWithin(blocks, 200)).toMatch(/^First\.\n\nLast\.\n\n\(This is cut short/);
});

test("odd names stay text in JUnit XML", () => {
  const run = { dataset: "a&b", seconds: 1, summary: { failed: 0, scores: {}, fields: { '<x "y">\0\uffff': {} } } };
  expect(junitXml([{ run, check: null }])).toContain(
    'classname="a&#38;b.field" name="&#60;x &#34;y&#34;&#62;\ufffd\ufffd"',
  );
});
