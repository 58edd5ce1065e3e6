import type { Dataset } from "../../harness/datasets/labelled.ts";
import { versionName } from "../../harness/prompts/compared-texts.ts";
import type { PromptFiles } from "../../harness/prompts/prompt-files.ts";
import { filesToWrite, parsePrompt, versionOf } from "../../harness/prompts/prompt-files.ts";
import type { Block, Text } from "../../harness/text/blocks.ts";
import { literal } from "../../harness/text/blocks.ts";
import { counted, someOf } from "../../harness/text/figures.ts";
import type { Revision } from "../gate/gate.ts";
import type { EditResult } from "../search/edit.ts";

/** A model may have written it. Only a sentence that can hold no link, mention or markup is set as ordinary text. */
const sentence = (text: string): Text => (/^\p{L}[\p{L}\d _,;'()]*\.?$/u.test(text) ? text : literal(text));

export function filesOfRevision({ prompt, text }: Revision, dataset: Dataset, baseline: PromptFiles) {
  return filesToWrite(dataset.name, prompt, parsePrompt(text, prompt), baseline[prompt]);
}

/** Each edit of a revision, with the mistake that it mends and what it did on train. */
export function revisionBlocks(
  revision: Revision,
  dataset: Dataset,
  baseline: PromptFiles,
  edits: readonly EditResult[],
): Block[] {
  const { prompt, text } = revision;
  const { isDefault } = baseline[prompt];
  const [old, next] = [baseline[prompt], parsePrompt(text, prompt)].map((file) => versionName(versionOf(file)));
  const own = edits.filter((one) => one.prompt === prompt);
  const kept = own.filter(({ outcome }) => outcome === "kept");
  const rows = kept.map(({ edit, summary, mistake, mended, broke }): Text[] => [
    edit.field === null ? "all" : literal(edit.field),
    sentence(summary),
    mistake ? sentence(mistake) : "-",
    ...[mended, broke].map((count) => String(Number(count.toFixed(1)))),
  ]);
  const origin = isDefault
    ? ". The file is new. It copies what the default prompt says of this dataset, and adds only this"
    : "";
  const notes = [
    kept[0]
      ? `The counts are of ${kept[0].unit} in each edit's trial on train.`
      : "It names the new model, and is otherwise the same.",
    own.length > kept.length &&
      `The search also tried ${counted(own.length - kept.length, "edit")} that it did not keep.`,
    kept.some(({ edit }) => edit.example) && "The worked examples put document text into the file.",
  ];
  return [
    {
      paragraph: [
        ...someOf(Object.keys(filesOfRevision(revision, dataset, baseline))),
        `, version ${old} to ${next}${origin}:`,
      ],
    },
    ...(rows.length
      ? [{ header: ["field", "edit", "the mistake that it mends", "mended", "broke"], rows, left: 3 }]
      : []),
    { paragraph: notes.filter(Boolean).join(" ") },
  ];
}
