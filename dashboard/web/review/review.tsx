import { useState } from "preact/hooks";
import type { summaryOf } from "../../../harness/store/reviews.ts";
import type { ReviewView } from "../../views/review.ts";
import { counted, whole } from "../base/format.ts";
import { link, type Params, replace } from "../base/route.ts";
import { getJson, postJson } from "../data/server.ts";
import { servedPages } from "../data/source.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { Empty, Heading, Notice, When } from "../parts/layout.tsx";
import { Next } from "../parts/next.tsx";
import type { Decided, QueueNavigation } from "./decision-bar.tsx";
import { DocumentEditor } from "./editors.tsx";
import { QuestionEditor } from "./question-editor.tsx";
import { Queue } from "./queue.tsx";

type Waiting = ReturnType<typeof summaryOf>;

const DONE = { approve: "approved", correct: "corrected", reject: "rejected" };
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
    const shared = { ...moves, item, post: (body: unknown) => postJson<Decided>(`api/reviews/${item.id}`, body) };
    if (item.kind === "question") return <QuestionEditor key={item.id} {...shared} />;
    const purpose = item.kind === "draft" ? "draft" : "record";
    return <DocumentEditor key={item.id} {...shared} purpose={purpose} pages={servedPages(`reviews/${item.id}`)} />;
  };
  return <When loaded={loaded}>{content}</When>;
}

function listed({ id, file, kind, dataset, problems }: Waiting) {
  const note = [dataset, kind === "extraction" ? counted(problems.length, "problem") : kind]
    .filter(Boolean)
    .join(" · ");
  return { file, href: link("review", { id }), note };
}

export function Review({ params }: { params: Params }) {
  const [decided, setDecided] = useState<(Decided & { id: string; file: string; kind?: string; next?: string })[]>([]);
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
        {
          ...decision,
          id: id ?? "",
          file: items[position]?.file ?? "The item",
          kind: items[position]?.kind,
          next: next?.id,
        },
      ]);
      replace("review", { id: next?.id });
    };
    return (
      <>
        <Heading title="Review" note={`${whole(items.length)} waiting`}>
          <p class="note" role="status">
            {last &&
              `${last.file} was ${last.kind === "draft" && last.action !== "reject" ? "labelled" : DONE[last.action]}.`}
          </p>
        </Heading>
        {last?.warnings.map((warning) => (
          <Notice key={warning}>{warning}</Notice>
        ))}
        {id ? (
          <div class="columns with-list">
            <Queue label="Queue" items={items.map(listed)} position={position} />
            <Item id={id} onDecided={onDecided} onNext={open(next)} onPrevious={open(previous)} />
          </div>
        ) : last?.kind === "draft" ? (
          <Next alone />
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
