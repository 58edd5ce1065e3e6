import { useRef, useState } from "preact/hooks";
import { messageOf } from "../../../pipeline/base/errors.ts";
import type { Values } from "../../../pipeline/records/record.ts";
import { useKeys } from "../base/keys.ts";
import { RefusalError } from "../data/server.ts";
import { Notice } from "../parts/layout.tsx";
import { NameInput } from "../parts/name-input.tsx";

export interface Decided {
  action: "approve" | "correct" | "reject";
  warnings: string[];
}

/** How an item's editor reaches the queue around it. */
export interface QueueNavigation {
  onDecided: (decided: Decided) => void;
  onNext: (() => void) | undefined;
  onPrevious: (() => void) | undefined;
}

/** What is posted, beside the reviewer's name. */
export interface Posted {
  values?: Values;
  group?: string;
  reject?: true;
  force?: true;
}

export type Post = (body: Posted & { by: string }) => Promise<Decided>;

interface Props extends QueueNavigation {
  post: Post;
  /** What the main button sends. */
  saving: Posted;
  isEdited: boolean;
  /** What the main button says, after an edit and without. It is off where there is nothing to say. */
  labels: { save: string; approve: string | null };
  mayReject?: boolean;
  onCorrect: () => void;
}

/** Only a rule can be overruled. A value that cannot be read as its type is never taken. */
function mayBeForced(error: unknown): boolean {
  const kinds = error instanceof RefusalError ? error.problems.map(({ kind }) => kind) : [];
  return kinds.length > 0 && !kinds.some((kind) => kind === "unreadable-value" || kind === "correction");
}

export function DecisionBar({
  post,
  saving,
  isEdited,
  labels,
  mayReject = true,
  onCorrect,
  onDecided,
  onNext,
  onPrevious,
}: Props) {
  const [isBusy, setBusy] = useState(false);
  /** What a second press would do. */
  const [asking, setAsking] = useState<"reject" | "leave" | null>(null);
  const [failure, setFailure] = useState<unknown>(null);
  const nameInput = useRef<HTMLInputElement>(null);

  const decide = async (decision: Posted) => {
    if (isBusy || !nameInput.current?.reportValidity()) return;
    setBusy(true);
    try {
      onDecided(await post({ by: nameInput.current.value, ...decision }));
    } catch (error) {
      setFailure(error);
      setAsking(null);
      setBusy(false);
    }
  };
  const label = isEdited ? labels.save : labels.approve;
  const accept = label ? () => decide(saving) : undefined;
  const reject = mayReject ? () => (asking === "reject" ? decide({ reject: true }) : setAsking("reject")) : undefined;
  const leaving = (move: QueueNavigation["onNext"]) =>
    move && (() => (isEdited && asking !== "leave" ? setAsking("leave") : move()));
  const cancel = () => {
    setAsking(null);
    document.querySelector("main")?.focus({ preventScroll: true });
  };
  const [next, previous] = [leaving(onNext), leaving(onPrevious)];
  useKeys({ a: accept, "Mod+Enter": accept, c: onCorrect, r: reject, n: next, p: previous, Escape: cancel });

  const refusals = failure instanceof RefusalError ? failure.problems.map(({ message }) => message) : [];
  return (
    <div class="decision">
      {failure !== null && (
        <Notice tone="bad">
          {refusals.length ? `Not saved: ${refusals.join("; ")}. ` : messageOf(failure)}
          {saving.values && mayBeForced(failure) && (
            <button type="button" onClick={() => decide({ ...saving, force: true })}>
              The document is like that: save anyway
            </button>
          )}
        </Notice>
      )}
      {asking && (
        <Notice>
          {asking === "reject"
            ? "Rejecting is final. Press again to reject"
            : "Your edits are not saved. Press again to leave them"}
          , or <kbd>Esc</kbd> to stay.
        </Notice>
      )}
      <div class="controls">
        <button
          type="button"
          class="primary"
          disabled={!accept || isBusy}
          onClick={accept}
          aria-keyshortcuts="a Control+Enter"
        >
          {label ?? labels.save} <kbd>{labels.approve ? "A" : "Ctrl ↵"}</kbd>
        </button>
        <button type="button" onClick={onCorrect} aria-keyshortcuts="c">
          Correct <kbd>C</kbd>
        </button>
        {reject && (
          <button type="button" disabled={isBusy} onClick={reject} aria-keyshortcuts="r">
            Reject <kbd>R</kbd>
          </button>
        )}
        <button type="button" disabled={!next} onClick={next} aria-keyshortcuts="n">
          Next <kbd>N</kbd>
        </button>
        <NameInput input={nameInput} onDone={cancel} />
      </div>
    </div>
  );
}
