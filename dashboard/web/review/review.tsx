import { useEffect, useRef, useState } from "preact/hooks";
import type { summaryOf } from "../../../harness/store/reviews.ts";
import type { ReviewView } from "../../views/review.ts";
import { counted, whole } from "../base/format.ts";
import { reveal } from "../base/reveal.ts";
import { link, type Params, replace } from "../base/route.ts";
import { getJson } from "../data/server.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { Empty, Heading, Notice, When } from "../parts/layout.tsx";
import type { Decided, QueueNavigation } from "./decision-bar.tsx";
import { DocumentEditor, QuestionEditor } from "./editors.tsx";

type Waiting = ReturnType<typeof summaryOf>;

const DONE = { approve: "approved", correct: "corrected", reject: "rejected" };
/** How many items the list shows around the open one. */
const REACH = 100;

function Item({ id, ...moves }: QueueNavigation & { id: string }) {
  const loaded = useLoaded(id, () => getJson<ReviewView>(`ui/reviews/${encodeURIComponent(id)}`));
  const content = (item: ReviewView) => {
    if (item.decision) {
      return (
        <Empty title={`${item.decision.by} has ${DONE[item.decision.action]} this`}>
          Go on to <a href={link("review")}>what still waits</a>.
        </Empty>
      );
    }
    const Editor = item.kind === "question" ? QuestionEditor : DocumentEditor;
    return <Editor key={item.id} item={item} {...moves} />;
  };
  return <When loaded={loaded}>{content}</When>;
}

function Queue({ items, position }: { items: Waiting[]; position: number }) {
  const list = useRef<HTMLElement>(null);
  useEffect(() => reveal(list.current?.querySelector("[aria-current=true]"), list.current), [position]);
  const start = Math.max(0, position - REACH);
  const shown = items.slice(start, start + 2 * REACH);
  const later = items.length - start - shown.length;
  return (
    <nav class="card picker" aria-label="Queue" ref={list}>
      {shown.map(({ id, file, kind, dataset, problems }, index) => (
        <a key={id} href={link("review", { id })} aria-current={start + index === position} title={file}>
          <span>{file}</span>
          <span class="note">
            {[dataset, kind === "extraction" ? counted(problems.length, "problem") : kind].filter(Boolean).join(" · ")}
          </span>
        </a>
      ))}
      {later > 0 && <p class="nothing">and {whole(later)} more</p>}
    </nav>
  );
}

export function Review({ params }: { params: Params }) {
  const [decided, setDecided] = useState<(Decided & { id: string; file: string; next?: string })[]>([]);
  const queue = useLoaded("queue", () => getJson<{ items: Waiting[] }>("api/reviews"), decided.length);
  const last = decided.at(-1);
  const content = ({ items: all }: { items: Waiting[] }) => {
    const items = all.filter(({ id }) => !decided.some((one) => one.id === id));
    // The address follows a decision by a moment, and must not bring its item back in between.
    const id = (last && params.id === last.id ? last.next : params.id) ?? items[0]?.id;
    const position = items.findIndex((item) => item.id === id);
    const [previous, next] = [items[position - 1], items[position + 1] ?? (position > 0 ? items[0] : undefined)];
    const open = (item: Waiting | undefined) => item && (() => replace("review", { id: item.id }));
    const onDecided = (decision: Decided) => {
      setDecided([
        ...decided,
        { ...decision, id: id ?? "", file: items[position]?.file ?? "The item", next: next?.id },
      ]);
      replace("review", { id: next?.id });
    };
    return (
      <>
        <Heading title="Review" note={`${whole(items.length)} waiting`}>
          <p class="note" role="status">
            {last && `${last.file} was ${DONE[last.action]}.`}
          </p>
        </Heading>
        {last?.warnings.map((warning) => (
          <Notice key={warning}>{warning}</Notice>
        ))}
        {id ? (
          <div class="columns with-list">
            <Queue items={items} position={position} />
            <Item id={id} onDecided={onDecided} onNext={open(next)} onPrevious={open(previous)} />
          </div>
        ) : (
          <Empty title="Nothing waits for review" command="pawl extract PATH --out DIR">
            A document comes here when it breaks a rule, or the engine is unsure of it. You can also{" "}
            <a href={link("extract")}>upload some</a>.
          </Empty>
        )}
      </>
    );
  };
  return <When loaded={queue}>{content}</When>;
}
