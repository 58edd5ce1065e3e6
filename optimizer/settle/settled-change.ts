import { ALPHA } from "../../evaluators/statistics/statistics.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { inheritedFile } from "../../harness/prompts/own-guides.ts";
import type { PromptFiles } from "../../harness/prompts/prompt-files.ts";
import { revisePrompt } from "../../harness/prompts/revise.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import type { Block, Text } from "../../harness/text/blocks.ts";
import { literal } from "../../harness/text/blocks.ts";
import { counted, pText } from "../../harness/text/figures.ts";
import { filesOfRevision, revisionBlocks } from "../github/changes.ts";
import type { PromptChange } from "../github/prompt-change.ts";
import { changeId, engineLine } from "../github/prompt-change.ts";
import type { EditResult } from "../search/edit.ts";
import type { Progress } from "./progress.ts";
/** A settled candidate as it is put to a reviewer. It holds no document's values or names. */
export function describeSettled(
  { engine }: Runner,
  dataset: Dataset,
  baseline: PromptFiles,
  { settlement, standing, drawn }: Progress,
  edits: readonly EditResult[],
): PromptChange {
  const { candidate, usage, rules } = settlement;
  const { text } = revisePrompt(
    inheritedFile("extract", baseline.extract, dataset.fields, engine),
    candidate,
    candidate.change,
  );
  const revision = { prompt: "extract" as const, text };
  const rows = Object.entries(standing.fields)
    .sort(([, a], [, b]) => a.better - a.worse - (b.better - b.worse))
    .map(([name, { better, worse }]): Text[] => [
      [literal(name), rules.critical.includes(name) ? " (critical)" : ""],
      String(better),
      String(worse),
    ]);
  const differing = drawn.filter(({ questions, failed }) => questions.length || failed).length;
  const body: Block[] = [
    { paragraph: `Verdict: improved. ${standing.reason}` },
    {
      paragraph: `The claim is "better on documents like these", on ${counted(standing.answers, "answer")}. It is not "better on new vendors": these documents may come from the vendors that the search saw.`,
    },
    { heading: "On unlabelled documents, which the search never saw" },
    { paragraph: `The prompts differed on ${differing} of ${counted(drawn.length, "document")}, drawn at random.` },
    { header: ["field", "documents better", "documents worse"], rows },
    { heading: "What changed, and why" },
    ...revisionBlocks(revision, dataset, baseline, edits),
    { heading: "The test" },
    {
      list: [
        "A person chose between the two prompts' values, without being told which was which.",
        `Sequential betting test on each document's net result: ${pText(standing.p)}, where ${ALPHA} or less is needed.`,
        "Guards that hold: no critical field is lower; no other field is significantly lower; the prompt is within its size cap, and holds no memorised value.",
        engineLine(engine, usage),
      ],
    },
  ];
  return {
    candidate: changeId([revision]),
    verdict: "improved",
    isSettled: true,
    title: `Improve the ${dataset.name} prompts: better on ${standing.better} documents, worse on ${standing.worse}`,
    body,
    files: filesOfRevision(revision, dataset, baseline),
  };
}
