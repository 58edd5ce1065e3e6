import { expect, test } from "vitest";
import { seeded } from "../../../evaluators/statistics/random.ts";
import { editFiles } from "../../../optimizer/search/edit-files.ts";

const edited = (text, edit) => editFiles({ a: text }, ["a"], { field: null, ...edit }).a;
const NEW = "Skip tips.";

test.each([
  ["at the end", "Read it.\n", "Read it.\n@\n"],
  ["with no last line ending", "Read it.", "Read it.\n@"],
  ["with the file's line endings and mark", "\ufeffRead it.\r\nBe exact.\r\n", "\ufeffRead it.\r\nBe exact.\r\n@\r\n"],
  [
    "before the document",
    "Read it.\n\nDocument:\n{document}\n\nGive the JSON now.\n",
    "Read it.\n@\n\nDocument:\n{document}\n\nGive the JSON now.\n",
  ],
  [
    "outside tags around it",
    "Read it.\n<doc>\n{{ page.text }}\n</doc>\n",
    "Read it.\n@\n<doc>\n{{ page.text }}\n</doc>\n",
  ],
  [
    "as the next item",
    "## Rules\n1. Read it.\n2. Be exact.\n\n## Input\n$text\n",
    "## Rules\n1. Read it.\n2. Be exact.\n3. @\n\n## Input\n$text\n",
  ],
  [
    "outside an example",
    'Read it.\nLike this:\n{{\n  "shop": "The shop name."\n}}\n',
    'Read it.\n@\nLike this:\n{{\n  "shop": "The shop name."\n}}\n',
  ],
  ["outside a fence", "Read it.\n```\nSome text here.\n```\n", "Read it.\n@\n```\nSome text here.\n```\n"],
  [
    "outside a condition",
    "Read it.\n{% if hint %}\nUse the hint.\n{% endif %}\n",
    "Read it.\n@\n{% if hint %}\nUse the hint.\n{% endif %}\n",
  ],
  ["outside a table", "Read it.\n\n| a b | c |\n| - | - |\n", "Read it.\n@\n\n| a b | c |\n| - | - |\n"],
  ["under front matter", "---\nnote: Keep this.\n---\n{document}\n", "---\nnote: Keep this.\n---\n@\n{document}\n"],
  ["into an empty file", "", "@\n"],
])("a line goes %s", (_, before, after) => {
  expect(edited(before, { add: NEW })).toBe(after.replace("@", NEW));
});

test("a field's line goes under its own item, or else names the field", () => {
  const list = "Find:\n- `total`: the sum,\n  with tax\n- **Due date** (ISO): the day\nBe exact.\n";
  expect(edited(list, { field: "total", add: NEW })).toBe(list.replace("with tax\n", `with tax\n  ${NEW}\n`));
  expect(edited(list, { field: "due_date", add: NEW })).toBe(list.replace("the day\n", `the day\n  ${NEW}\n`));
  expect(edited(list, { field: "shop", add: NEW })).toBe(`${list}shop: ${NEW}\n`);
});

test.each([
  ["Read it.\r\n- Guess a lot.\r\nBe exact.\r\n", "Guess a lot.", "Read it.\r\nBe exact.\r\n"],
  ["Use {language}. Guess a\nlot. Be exact.\n", "Guess a lot.", "Use {language}. Be exact.\n"],
  ["Use {language}.\n", "Use {language}.", null],
  ["Use {language} and $unit and %(kind)s.\n", "language", null],
  ["Use $unit.\n", "unit", null],
  ["---\ntitle: Guess\n---\nRead it.\n", "Guess", null],
])("from %j, %j is removed only if it is prose", (before, remove, after) => {
  expect(edited(before, { remove })).toBe(after ?? before);
});

test("of several files, only those that can be tried change", () => {
  const files = { system: "Guess.\nBe exact.\n", fields: "Guess.\nFind the total.\n", fixed: "Guess.\n" };
  const after = (edit) => editFiles(files, ["system", "fields"], { field: "total", ...edit });
  expect(after({ remove: "Guess." })).toEqual({
    system: "Be exact.\n",
    fields: "Find the total.\n",
    fixed: "Guess.\n",
  });
  expect(after({ add: NEW }).fields).toContain(NEW);
  expect(after({ add: NEW, file: "system" }).system).toContain(NEW);
});

test("whatever is added or removed, a template keeps its syntax, its front matter and its line endings", () => {
  const random = seeded(17);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const parts = [
    "Read it.",
    "- total: the sum",
    "Use {name} here.",
    "{{ name }}",
    `$\{name} or $other`,
    '{{\n"a": "Read it."\n}}',
    "%(kind)s",
    "{% if a %}\nBe exact.\n{% endif %}",
    "```\nRead it.\n```",
    "",
  ];
  const texts = [
    "Read it.",
    "name",
    "Use {name}",
    "Costs $5.",
    "Add 5% tax.",
    "a } b",
    "{{ x }}",
    "{% raw %}",
    "---",
    "```",
    "Be exact.",
    "}}",
    "the sum",
    "A\nB",
  ];
  const syntaxOf = (text) => text.match(/[{}]+(?:%.*?%| ?name ?)?|\$\w*|%\S*|```|^---/gm);
  for (let round = 0; round < 2000; round++) {
    const ending = pick(["\n", "\r\n"]);
    const matter = pick(["", "---\nnote: Read it.\n---\n"]).replaceAll("\n", ending);
    const body = ["$first %(first)s", ...Array.from({ length: 5 }, () => pick(parts)), ""].join("\n");
    const before = matter + body.replaceAll("\n", ending);
    const after = edited(before, { field: pick([null, "total"]), [pick(["add", "remove"])]: pick(texts) });
    expect([syntaxOf(after), after.startsWith(matter), /[\r\n]/.test(after.replaceAll(ending, ""))]).toEqual([
      syntaxOf(before),
      true,
      false,
    ]);
  }
});
