import { on } from "node:events";
import type { Definition } from "../../harness/datasets/definition.ts";
import { fileCache } from "../../harness/runner/file-cache.ts";
import { readerFor } from "../../harness/runner/runner.ts";
import { literal } from "../../harness/text/blocks.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { relevantLines } from "../../optimizer/proposers/relevant-lines.ts";
import type { GivenAnswer } from "../../optimizer/settle/answer.ts";
import type { OpenQuestion, Progress } from "../../optimizer/settle/progress.ts";
import { copyOf } from "../../optimizer/settle/settlement.ts";
import { optionText, questionText } from "../../optimizer/settle/wording.ts";
import { readAll } from "../../pipeline/read/sample.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { scalarsOf } from "../../pipeline/records/record.ts";
import { print } from "./terminal.ts";

const EXCERPT_CHARACTERS = 1500;

/** One of these keys, with no Enter. Null for q, Ctrl-C and Ctrl-D. */
async function keyAmong(keys: readonly string[]): Promise<string | null> {
  process.stdin.setRawMode(true).resume();
  try {
    for await (const [pressed] of on(process.stdin, "data", { close: ["end"] })) {
      const key = String(pressed).toLowerCase();
      if (keys.includes(key)) return key;
      if (["q", "\x03", "\x04"].includes(key)) break;
    }
    return null;
  } finally {
    process.stdin.setRawMode(false).pause();
  }
}

/** Shows the lines that hold either value, and takes one key. Null if the person stops. */
export async function askInTerminal(
  workspace: Workspace,
  { fields, locale }: Definition,
  { settlement, drawn, answers }: Progress,
  question: OpenQuestion,
): Promise<GivenAnswer | null> {
  const { id, file, field, options } = question;
  const copies = drawn
    .filter(({ questions }) => questions.some((one) => one.id === id))
    .map((one) => copyOf(workspace, settlement, one));
  const [document] = await readAll(copies, readerFor(workspace, fileCache(workspace)));
  const leaf = leavesOf(fields).find(({ name }) => name === field || name.startsWith(`${field}.`));
  // Sorted, so that the order says nothing.
  const values = options.flatMap(({ value }) => scalarsOf({ value }).map((one) => one.value)).sort();
  print([
    { heading: [`Question ${answers.size + 1}: `, literal(file)] },
    ...(document && leaf ? [{ code: relevantLines(document, locale, leaf, values, EXCERPT_CHARACTERS) }] : []),
    { paragraph: literal(questionText(question)) },
    {
      list: [
        ...options.map(({ value }, index) => [`[${index + 1}] `, literal(optionText(value))]),
        "[n] neither, or it cannot be told",
        "[q] stop; every answer is kept",
      ],
    },
  ]);
  const key = await keyAmong(["1", "2", "n"]);
  return key === null ? null : { id, value: options[Number(key) - 1]?.value };
}
