import { useMemo } from "preact/hooks";
import { leftOutOf, pairDocuments } from "../../../evaluators/summary/comparison.ts";
import { differences } from "../../../harness/runs/differences.ts";
import { comparableScores } from "../../../harness/runs/like-with-like.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import type { DatasetEntry } from "../../views/catalog.ts";
import { counted, sentence } from "../base/format.ts";
import type { LoadedRun } from "../data/source.ts";
import { Empty, Notice } from "../parts/layout.tsx";
import { FieldChanges } from "./field-changes.tsx";
import { MovedDocuments } from "./moved-documents.tsx";
import { PromptDiff } from "./prompt-diff.tsx";
import { gateOf } from "./sides.ts";
import { useChanges } from "./use-changes.ts";
import { Verdict } from "./verdict.tsx";

interface Props {
  dataset: DatasetEntry;
  runs: [Run, Run];
  loaded: [LoadedRun, LoadedRun];
  /** The prompt whose diff is shown first. */
  prompt: string | undefined;
  field: string | undefined;
  onField: (field: string | undefined) => void;
}

export function Comparison({ dataset, runs, loaded: [earlier, later], prompt, field, onField }: Props) {
  const [before, after] = runs;
  const {
    scores: sides,
    relabelled,
    leftOutFields,
  } = useMemo(() => comparableScores(runs, [earlier.scores, later.scores]), [earlier, later]);
  const pairs = useMemo(() => pairDocuments(...sides), [sides]);
  const leftOut = useMemo(() => leftOutOf(...sides, pairs), [pairs]);
  const { scores, fields } = useChanges(pairs, runs);
  const consequences = {
    model: "So the change is not the prompt's alone.",
    labels: leftOutFields
      ? `No document's label is the same, so only extraction is compared${leftOutFields.length ? `, without ${leftOutFields.join(", ")}` : ""}.`
      : relabelled
        ? `In ${counted(relabelled, "document")}, only the unchanged fields count. ${leftOut} more are left out.`
        : `Only documents with the same label on both sides count: ${counted(pairs.length, "document")}, with ${leftOut} left out.`,
  };
  return (
    <>
      {differences(before, after).map(
        ({ kind, text }) =>
          kind !== "prompt" && (
            <Notice key={kind}>
              <b>{sentence(text)}</b> {consequences[kind]}
            </Notice>
          ),
      )}
      {pairs.length > 0 && <Verdict gate={gateOf(dataset, before, after)} runs={runs} scores={scores} />}
      <div class="columns stretched">
        <PromptDiff before={earlier.prompts} after={later.prompts} first={prompt} />
        {pairs.length ? (
          <FieldChanges fields={fields} selected={field} onSelect={onField} />
        ) : (
          <Empty title="No document in common" command={`pawl eval ${dataset.name} --split ${before.split}`}>
            Score both sides on the same labels.
          </Empty>
        )}
      </div>
      {pairs.length > 0 && (
        <MovedDocuments pairs={pairs} runs={runs} field={field} onClear={() => onField(undefined)} />
      )}
    </>
  );
}
