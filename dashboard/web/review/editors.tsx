import { useMemo, useRef, useState } from "preact/hooks";
import { type Problem, pathText, type Values } from "../../../pipeline/records/record.ts";
import type { ReviewView } from "../../views/review.ts";
import { servedPages } from "../data/source.ts";
import { Icon } from "../parts/icon.tsx";
import { Card, Notice, Scroll } from "../parts/layout.tsx";
import { PageViewer } from "../parts/page-viewer.tsx";
import { DecisionBar, type QueueNavigation } from "./decision-bar.tsx";
import { checked, draftOf, remarksOn } from "./draft.ts";
import { inputId, RecordForm } from "./form.tsx";

type Props = QueueNavigation & { item: ReviewView };

function focusOn(name: string | undefined): void {
  const input = document.getElementById(inputId(name ?? "")) ?? document.querySelector<HTMLElement>(".entry > *");
  input?.focus();
  if (input instanceof HTMLInputElement) input.select();
}

function faultsOf(problems: readonly Problem[]): Map<string, string[]> {
  const faults = new Map<string, string[]>();
  for (const { fields = [], message } of problems)
    for (const name of fields) faults.set(name, [...(faults.get(name) ?? []), message]);
  return faults;
}

/** The fields that now read differently, as they were typed: the server reads them by the same locale. */
function correctionsIn(typed: Values, parsed: Values, original: Values): Values | null {
  const changed = Object.entries(typed).filter(
    ([key]) => JSON.stringify(parsed[key]) !== JSON.stringify(original[key]),
  );
  return changed.length ? Object.fromEntries(changed) : null;
}

function Problems({ problems }: { problems: Pick<Problem, "message" | "fields">[] }) {
  if (!problems.length) return <Notice tone="good">Every rule holds.</Notice>;
  return (
    <Card title="To check" note={problems.length}>
      <Scroll>
        <ul class="problems">
          {problems.map(({ message, fields }, index) => (
            <li key={index}>
              <Icon name="warning" />
              <button type="button" class="bare" onClick={() => focusOn(fields?.[0])}>
                {message}
              </button>
            </li>
          ))}
        </ul>
      </Scroll>
    </Card>
  );
}

/** The rules are checked again at each keystroke, by the code that the server checks them with. */
export function DocumentEditor({ item, ...moves }: Props) {
  const { target } = item;
  const [draft, setDraft] = useState(() => draftOf(item));
  const [selected, setSelected] = useState<string | null>(null);
  const remarks = useMemo(() => remarksOn(item).map((message) => ({ message })), [item]);
  const { values, problems } = useMemo(() => (target ? checked(target, draft) : { values: {}, problems: [] }), [draft]);
  const faults = faultsOf(problems);
  const highlights = draft.notes.flatMap(({ path, source }) =>
    source ? { ...source, id: pathText(path), isFaulty: faults.has(pathText(path)) } : [],
  );
  const editing = { draft, parsed: values, faults, onChange: setDraft, onFocus: setSelected };
  return (
    <div class="columns beside-page">
      <PageViewer
        source={servedPages(`reviews/${item.id}`)}
        highlights={highlights}
        selected={selected}
        onSelect={focusOn}
      />
      <div class="stack">
        <DecisionBar
          {...moves}
          id={item.id}
          corrections={correctionsIn(draft.values, values, item.values)}
          labels={{ save: "Save correction", approve: "Approve" }}
          onCorrect={() => focusOn([...faults.keys()][0])}
        />
        {target && <RecordForm fields={target.fields} editing={editing} />}
        <div class="checks">
          <Problems problems={[...remarks, ...problems]} />
        </div>
      </div>
    </div>
  );
}

export function QuestionEditor({ item, ...moves }: Props) {
  const [answer, setAnswer] = useState("");
  const input = useRef<HTMLTextAreaElement>(null);
  return (
    <div class="columns beside-page">
      <Card title="What was found">
        <ul class="passages">
          {item.problems.map(({ message }, index) => (
            <li key={index}>{message}</li>
          ))}
        </ul>
      </Card>
      <div class="stack">
        <DecisionBar
          {...moves}
          id={item.id}
          corrections={answer.trim() ? { answer: answer.trim() } : null}
          labels={{ save: "Send answer", approve: null }}
          onCorrect={() => input.current?.focus()}
        />
        <Card title="Question">
          <div class="padded stack">
            <p class="reason">{item.file}</p>
            <textarea
              ref={input}
              rows={5}
              aria-label="Answer"
              placeholder="Your answer"
              value={answer}
              onInput={(event) => setAnswer(event.currentTarget.value)}
            />
          </div>
        </Card>
      </div>
    </div>
  );
}
