import { useMemo, useState } from "preact/hooks";
import { type Problem, pathText, type Values } from "../../../pipeline/records/record.ts";
import type { RecordView } from "../../views/review.ts";
import type { PageSource } from "../data/source.ts";
import { options } from "../parts/controls.tsx";
import { Icon } from "../parts/icon.tsx";
import { Card, Notice, Scroll } from "../parts/layout.tsx";
import { PageViewer } from "../parts/page-viewer.tsx";
import type { Post } from "./decision-bar.tsx";
import { DecisionBar, type QueueNavigation } from "./decision-bar.tsx";
import { checked, draftOf, remarksOn } from "./draft.ts";
import { focusOn, nameOf, RecordForm } from "./form.tsx";
import { useSelection } from "./use-selection.ts";

const LABELS = {
  record: { save: "Save correction", approve: "Approve" },
  draft: { save: "Save label", approve: "Save label" },
  label: { save: "Save label", approve: "It is right" },
};

type Props = QueueNavigation & { item: RecordView; pages: PageSource; purpose: keyof typeof LABELS; post: Post };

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

function Problems({ problems, hasRules }: { problems: Pick<Problem, "message" | "fields">[]; hasRules: boolean }) {
  if (!problems.length) return hasRules ? <Notice tone="good">Every rule holds.</Notice> : null;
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

function GroupInput({
  group,
  groups,
  onChange,
}: {
  group: string;
  groups: string[];
  onChange: (group: string) => void;
}) {
  return (
    <label class="labelled group">
      <span>Group</span>
      <input
        type="text"
        aria-label="Group"
        list="groups"
        maxLength={200}
        value={group}
        onInput={({ currentTarget }) => onChange(currentTarget.value)}
      />
      <datalist id="groups">{options(groups)}</datalist>
      <span class="note">Documents of one vendor or template share a group.</span>
    </label>
  );
}

/** The rules are checked again at each keystroke, by the code that the server checks them with. */
export function DocumentEditor({ item, pages, purpose, ...moves }: Props) {
  const { target, aids, asked } = item;
  const fields = useMemo(
    () => Object.fromEntries(Object.entries(target?.fields ?? {}).filter(([name]) => asked?.includes(name) ?? true)),
    [item],
  );
  const [draft, setDraft] = useState(() => draftOf(item));
  const [group, setGroup] = useState(item.group);
  const { onPoint, ...selecting } = useSelection(fields, aids, setDraft, purpose === "draft");
  const remarks = useMemo(() => remarksOn(item).map((message) => ({ message })), [item]);
  const { values, problems } = useMemo(
    () => (target ? checked(target, draft, aids) : { values: {}, problems: [] }),
    [draft],
  );
  const faults = faultsOf(problems);
  const highlights = draft.notes.flatMap(({ path, source }) =>
    source ? { ...source, id: pathText(path), isFaulty: faults.has(pathText(path)) } : [],
  );
  const corrections = correctionsIn(draft.values, values, item.values);
  // A draft may show better values than the stored ones, so it sends all that it shows.
  const sent = purpose === "draft" ? draft.values : corrections;
  return (
    <div class="columns beside-page">
      <PageViewer
        source={pages}
        highlights={highlights}
        selected={selecting.selected && nameOf(selecting.selected)}
        onSelect={focusOn}
        onPoint={onPoint}
      />
      <div class="stack">
        <DecisionBar
          {...moves}
          saving={{ values: sent ?? undefined, group: group ?? undefined }}
          isEdited={corrections !== null || group !== item.group}
          labels={LABELS[purpose]}
          mayReject={purpose !== "label"}
          onCorrect={() => focusOn([...faults.keys()][0])}
        />
        {aids && (
          <p class="note keys">
            <kbd>↑</kbd> <kbd>↓</kbd> choose a field. Then click or drag on the page, press a number, <kbd>0</kbd> for
            no value, or <kbd>↵</kbd> to type.
          </p>
        )}
        {asked && <p class="note">This document's other fields are labelled already.</p>}
        <RecordForm
          fields={fields}
          editing={{ draft, parsed: values, faults, aids, onChange: setDraft, ...selecting }}
        />
        {group !== null && <GroupInput group={group} groups={item.groups} onChange={setGroup} />}
        <div class="checks">
          <Problems problems={[...remarks, ...problems]} hasRules={Boolean(target?.rules.length)} />
        </div>
      </div>
    </div>
  );
}
