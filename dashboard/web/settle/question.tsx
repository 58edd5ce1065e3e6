import { useRef, useState } from "preact/hooks";
import type { OpenQuestion } from "../../../optimizer/settle/progress.ts";
import { optionText, questionText } from "../../../optimizer/settle/wording.ts";
import type { Value } from "../../../pipeline/records/record.ts";
import { useKeys } from "../base/keys.ts";
import { servedPages } from "../data/source.ts";
import { Card } from "../parts/layout.tsx";
import { NameInput } from "../parts/name-input.tsx";
import { PageViewer } from "../parts/page-viewer.tsx";

interface Props {
  dataset: string;
  question: OpenQuestion;
  isBusy: boolean;
  /** Without a value, neither is right. */
  onAnswer: (by: string, value?: Value) => void;
  onBack: (() => void) | undefined;
}

/** The page with both values marked, and one key for each answer. */
export function Question({ dataset, question, isBusy, onAnswer, onBack }: Props) {
  const { id, file, options } = question;
  const highlights = options.flatMap(({ sources }, option) =>
    sources.map(({ page, box }, part) => ({
      id: `value ${option + 1}, part ${part + 1}`,
      page,
      box,
      isFaulty: false,
      tag: part ? undefined : `${option + 1}`,
    })),
  );
  const [selected, setSelected] = useState(highlights[0]?.id ?? null);
  const name = useRef<HTMLInputElement>(null);
  const answer = (option?: 0 | 1) => () => {
    if (!isBusy && name.current?.reportValidity())
      onAnswer(name.current.value, option === undefined ? undefined : options[option].value);
  };
  const places = highlights.filter(({ tag }) => tag);
  const showOther =
    places.length > 1 ? () => setSelected(places.find((one) => one.id !== selected)?.id ?? null) : undefined;
  const leaveName = () => document.querySelector("main")?.focus({ preventScroll: true });
  useKeys({ 1: answer(0), 2: answer(1), n: answer(), b: onBack, o: showOther, Escape: leaveName });
  const pages = servedPages(`settling/${encodeURIComponent(dataset)}`, `?question=${id}`);
  return (
    <div class="columns">
      <PageViewer source={pages} highlights={highlights} selected={selected} onSelect={setSelected} />
      <Card title={questionText(question)} note={file} name="Question">
        <div class="choices">
          {([0, 1] as const).map((option) => {
            const { value, sources } = options[option];
            return (
              <button
                key={option}
                type="button"
                disabled={isBusy}
                onClick={answer(option)}
                aria-keyshortcuts={`${option + 1}`}
              >
                <kbd>{option + 1}</kbd>
                <span class="datum">{optionText(value)}</span>
                <span class="note">
                  {value !== null && (sources[0] ? `page ${sources[0].page}` : "not found on the page")}
                </span>
              </button>
            );
          })}
          <button type="button" disabled={isBusy} onClick={answer()} aria-keyshortcuts="n">
            <kbd>N</kbd> Neither, or it cannot be told
          </button>
          <div class="controls">
            <button type="button" disabled={!onBack || isBusy} onClick={onBack} aria-keyshortcuts="b">
              Back <kbd>B</kbd>
            </button>
            <button type="button" disabled={!showOther} onClick={showOther} aria-keyshortcuts="o">
              Show the other <kbd>O</kbd>
            </button>
            <NameInput input={name} onDone={leaveName} />
          </div>
        </div>
      </Card>
    </div>
  );
}
