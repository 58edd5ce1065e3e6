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

test.each([
  [
    "a section of examples",
    "Read it.\n@\n## Example\n\nInput:\n\n    Acme Ltd\n    Total: 12.00\n\n## Document\n{document}\n",
  ],
  [
    "a plain example",
    'Read it.\n@\nExample:\nAcme Ltd\n\nTotal: 12.00\nAnswer: {{"total": 12}}\n\nInvoice:\n{document}\n',
  ],
  ["an example in bold", "Read it.\n@\n**Example 1:**\nTotal: 12.00\nThank you.\n"],
  ["an example that starts on its caption's line", "Read it.\n@\nExample: Acme Ltd\nTotal: 12.00\n"],
  ["a tagged example", "Read it.\n@<sample_input>\nTotal: 12.00\n</sample_input>\n"],
  ["an indented sample", "Read it.\n@\nThey look so:\n\n    Acme Ltd\n    Total: 12.00\n"],
  ["an example, where rules follow it", 'Example:\nTotal: 12.00\n{{"total": 12}}\n\nBe exact.\n@'],
  ["a wrapped lead-in", 'Read it.\n@\nFind all, and be sure to\nreply in this form:\n{{"total": 1}}\n\n{document}\n'],
  ["a wrapped lead-in under a title", "# Task\n@Find all that the\nIRS would want, and reply so:\n{{}}\n"],
  ["a field's wrapped lead-in", "Read it.\n@- total: the sum, written\n  in this form:\n{document}\n"],
  ["a sentence that the document ends", "Read it.\n@Find all of them in\n{text}\n"],
  ["a placeholder for the body", "Read the email.\n@\n{body}\n\nThat was the email.\n"],
  ["a placeholder of any name", "Read it.\n@\n{{ x | trim }}\n\nThat was all.\n"],
  ["a placeholder with an index", "Read it.\n@Now {{ formatted_docs[0] }}\nThat was all.\n"],
  ["a placeholder after a caption", "Read it.\n@Letter: $x\nThat was all.\n"],
  ["quotes around the document", 'Read it.\n@\n"""\nFile name is {name}\n{text}\n"""\nThat was all.\n'],
  ["a fence around the document", "Read it.\n@```\n{text}\n```\nThat was all.\n"],
  ["tags around the document", "Read it.\n@<document>\nFile name is {name}\n\n{text}\n</document>\n"],
  ["rules around the document", "Read it.\n@-----\nFile name is {name}\n{text}\n-----\n"],
  ["nothing but the document, after other placeholders", "Read it.\n{format_instructions}\nBe exact.\n@{text}\n"],
])("a line keeps clear of %s", (_, marked) => {
  for (const ending of ["\n", "\r\n"]) {
    const [before, after] = ["", `total: ${NEW}\n`].map((line) => marked.replace("@", line).replaceAll("\n", ending));
    expect(edited(before, { field: "total", add: NEW })).toBe(after);
  }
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
  ["Read it. Never guess.\nNever guess the total.\n", "Never guess", "Read it.\nNever guess the total.\n"],
  ["Never guess\nthe total.\n", "Never guess", null],
  ["If it is torn,\nguess a lot.\nOr else guess a lot.\n", "guess a lot.", null],
  ["- Never guess\n- Be exact\n", "Never guess", "- Be exact\n"],
  ["- total: The sum. Skip tips.\n", "The sum.", "- total: Skip tips.\n"],
  ["Round it.\n<example>\nRound it.\n</example>\n", "Round it.", "<example>\nRound it.\n</example>\n"],
  ["## Examples\nRound it.\n## Rules\nRound it.\n", "Round it.", "## Examples\nRound it.\n## Rules\n"],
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
