import type { Dataset } from "../../harness/datasets/labelled.ts";
import { builtInPrompt, loadPrompt } from "../../harness/prompts/prompt-files.ts";
import { readingFor } from "../../harness/runner/runner.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { draftPrompt } from "../../optimizer/proposers/draft-prompt.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { extractByLayout } from "../../pipeline/engines/layout/extract.ts";
import { unaccounted } from "../../pipeline/graph/accounting/accounting.ts";
import type { Prompt } from "../../pipeline/prompts/prompt.ts";
import { promptHash } from "../../pipeline/prompts/prompt.ts";
import type { Document } from "../../pipeline/read/page/document.ts";
import type { Target } from "../../pipeline/rules/validate.ts";
import { doubtfulValues } from "../../pipeline/rules/validate.ts";

/** After the first few labels, cues are learned again for each this many. */
const LABELS_A_LESSON = 3;

const lessons = new Map<string, { key: string; prompt: Promise<Prompt> }>();

/** The prompt by which a dataset's values are suggested. A user's own prompt files have no cues, so the built-in one stands in. */
export function suggestingPrompt(workspace: Workspace, dataset: string | null): Prompt {
  const { prompt } = loadPrompt(workspace, dataset, "extract");
  return prompt.files ? builtInPrompt("extract").prompt : prompt;
}

/** The same, with what the labels so far teach. It lives only as long as the server does. */
export function taughtPrompt(workspace: Workspace, dataset: Dataset): Promise<Prompt> {
  const base = suggestingPrompt(workspace, dataset.name);
  const teaching = dataset.documents.filter(({ split }) => split !== "test");
  const cells =
    teaching.reduce((sum, { label }) => sum + Object.keys(label.values).length, 0) / Object.keys(dataset.fields).length;
  const lesson = cells < 2 * LABELS_A_LESSON ? cells : Math.floor(cells / LABELS_A_LESSON) * LABELS_A_LESSON;
  const key = hashOf([promptHash(base), dataset.fields, dataset.locale, lesson]);
  const known = lessons.get(dataset.folder);
  if (known?.key === key) return known.prompt;
  const prompt = draftPrompt(dataset, base, readingFor(workspace).read);
  lessons.set(dataset.folder, { key, prompt });
  prompt.catch(() => lessons.delete(dataset.folder));
  return prompt;
}

/** A draft as the layout engine would make it with that prompt. */
export function redrafted(document: Document, target: Target, prompt: Prompt, minConfidence: number) {
  const answers = extractByLayout(document, target.fields, prompt, target.locale, builtInPrompt("extract").prompt);
  return {
    answers,
    problems: [...doubtfulValues(target.fields, answers, minConfidence), ...unaccounted(document, target, answers)],
  };
}
