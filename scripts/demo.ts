import { cpSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeReport } from "../dashboard/report/write.ts";
import { findDataset, loadDataset } from "../harness/datasets/dataset.ts";
import { packagedPath } from "../harness/files/installation.ts";
import type { PromptFile } from "../harness/prompts/prompt-files.ts";
import { loadPrompt } from "../harness/prompts/prompt-files.ts";
import { movedText } from "../harness/reports/run-report.ts";
import { withRunner } from "../harness/runner/runner.ts";
import { runEval } from "../harness/runs/run-eval.ts";
import { openWorkspace } from "../harness/workspace/workspace.ts";
import { improve } from "../optimizer/improve.ts";
import { guideFor } from "../pipeline/prompts/prompt.ts";
import { closeReaders } from "../pipeline/read/read.ts";
import { leavesOf } from "../pipeline/records/fields.ts";
import { print, progress, say, warn } from "./cli/terminal.ts";

const DATASET = "invoices";
const SHOWN = { fields: 4, cues: 3 };
const home = mkdtempSync(join(tmpdir(), "pawl-demo-"));
// Whatever keys the environment holds, the demonstration stays on this machine.
for (const name of Object.keys(process.env))
  if (/^(?:LANGSMITH_|LANGCHAIN_|GITHUB_|DATABASE_URL)/.test(name)) delete process.env[name];

for (const folder of [join("datasets", DATASET), join("prompts", "default")])
  cpSync(packagedPath(folder), join(home, folder), { recursive: true });
const workspace = openWorkspace(home);
const dataset = loadDataset(findDataset(workspace, DATASET));
const score = (step: string) => {
  say(step);
  return withRunner(workspace, { warn }, (runner) => runEval(runner, dataset, { onProgress: progress(DATASET) }));
};

const { run } = await score(`Scoring the default prompt on ${dataset.documents.length} synthetic invoices...`);
say("Searching for a better one...");
const options = {
  settings: workspace.settings.improve,
  destination: "files",
  command: `pawl improve ${DATASET}`,
} as const;
const { improvement, change } = await improve(workspace, dataset, { ...options, say: () => {}, warn, progress });
await score("Scoring the new prompt...");
await writeReport(workspace, join(home, "report"), { onProgress: progress("dashboard") });
await closeReaders();

const weakest = Object.entries(run.summary.fields)
  .sort(([, a], [, b]) => a.f1 - b.f1)
  .slice(0, SHOWN.fields);
const kept = (improvement.edits ?? []).filter(({ outcome }) => outcome === "kept").sort((a, b) => b.mended - a.mended);
const [best] = kept;
const field = best?.edit.field ?? "";
const cuesIn = ({ prompt }: PromptFile) =>
  leavesOf(dataset.fields).flatMap((leaf) => (leaf.name === field ? (guideFor(prompt, leaf).cues ?? []) : []));
const before = cuesIn(loadPrompt(workspace, null, "extract"));
const added = cuesIn(loadPrompt(workspace, DATASET, "extract")).filter((cue) => !before.includes(cue));
const comparison = improvement.ruling?.comparison;

console.log();
print([
  { heading: "What was wrong" },
  { list: weakest.map(([name, { f1 }]) => `${name} scored ${f1.toFixed(2)} out of 1`) },
  { heading: `The change: ${kept.length} edits to the prompt, such as these lines for ${field}` },
  {
    code: added
      .slice(0, SHOWN.cues)
      .map((cue) => `  + ${cue}`)
      .join("\n"),
  },
  { heading: "The gain, on documents that the search never saw" },
  { list: [improvement.reason, ...(comparison ? [movedText(comparison)] : [])] },
  { heading: "The pull request that --pr would open" },
  {
    list: [
      change?.title ?? "None",
      ...Object.keys(change?.files ?? {}).map((path) => `It changes ${join(home, path)}`),
    ],
  },
  { heading: "The dashboard" },
  { list: [`Open ${join(home, "report", "index.html")}`] },
  {
    paragraph:
      "These are results of the layout engine, which is not a language model. docs/tutorial.md does the same with your documents.",
  },
]);
