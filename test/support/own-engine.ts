import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { slipWorkspace } from "./datasets.ts";

export const RULE = "What is owed is the sum that remains to be settled.";
export const PROMPT =
  '---\r\ntitle: Slips\r\n---\r\nRead the slip, in {language}.\r\nGive {{"owed": 5}}.\r\n\r\nSlip:\r\n{document}\r\n';

/** A function's source. It reads what is owed rightly only where its prompt has the rule. */
export const READ_SLIP = `(text, prompt) => {
  const after = (label) => new RegExp(label + " +(.+)").exec(text)?.[1];
  return { shop: after("Shop:"), owed: after(prompt.includes(${JSON.stringify(RULE)}) ? "Payable" : "Deposit") };
}`;

/** A script with `text`, `prompt` and `values` at hand. It notes each of its runs, and ends with `ending`. */
export function script(ending = "console.log(JSON.stringify(values));") {
  return `const fs = require("node:fs");
fs.appendFileSync("runs.log", JSON.stringify(process.argv.slice(2)) + "\\n");
const [text, prompt = ""] = process.argv.slice(2, 4).map((path) => fs.readFileSync(path, "utf8"));
const values = (${READ_SLIP})(text, prompt);
${ending}
`;
}

export const COMMAND = {
  command: [process.execPath, "app/extract.cjs", "{document}", "{prompt}"],
  prompts: ["app/prompt.md"],
};

/** The files of a workspace whose engine is that script. */
export function commandWorkspace({
  sizes = { train: 2, dev: 1, test: 1 },
  engine,
  ending,
  prompt = `${RULE}\n`,
  ...settings
} = {}) {
  return {
    ...slipWorkspace(sizes),
    "pawl.yaml": JSON.stringify({ engine: { ...COMMAND, ...engine }, ...settings }),
    ".gitignore": "runs.log\n",
    "app/extract.cjs": script(ending),
    "app/prompt.md": prompt,
  };
}

/** The arguments of each run of the script so far. */
export function runsIn(home) {
  const log = join(home, "runs.log");
  return existsSync(log)
    ? readFileSync(log, "utf8")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line))
    : [];
}

/** A process that has been killed may wait a while to be reaped. */
export function isRunning(pid) {
  return existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
}
