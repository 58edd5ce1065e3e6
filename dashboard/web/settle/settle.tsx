import { useEffect, useState } from "preact/hooks";
import { counted } from "../../../harness/text/figures.ts";
import type { OpenQuestion } from "../../../optimizer/settle/progress.ts";
import { messageOf } from "../../../pipeline/base/errors.ts";
import type { Value } from "../../../pipeline/records/record.ts";
import type { SettleView } from "../../views/settle.ts";
import { useKeys } from "../base/keys.ts";
import type { Params } from "../base/route.ts";
import { go } from "../base/route.ts";
import { getJson, postJson } from "../data/server.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { options, Select } from "../parts/controls.tsx";
import { Empty, Heading, Notice, When } from "../parts/layout.tsx";
import { VerdictBadge } from "../parts/marks.tsx";
import { Question } from "./question.tsx";

/** For where no question is shown: the last answer may have been a slip too. */
function Back({ onBack }: { onBack: () => void }) {
  useKeys({ b: onBack });
  return (
    <button type="button" onClick={onBack} aria-keyshortcuts="b">
      Back <kbd>B</kbd>
    </button>
  );
}

function Settling({ dataset, first }: { dataset: string; first: SettleView }) {
  const [view, setView] = useState(first);
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState("");
  const [answered, setAnswered] = useState<OpenQuestion[]>([]);
  /** Answers so far, with corrections. */
  const [given, setGiven] = useState(0);
  /** How many questions the person has gone back. */
  const [back, setBack] = useState(0);
  const path = `ui/settling/${encodeURIComponent(dataset)}`;
  const run = async (work: () => Promise<SettleView>) => {
    setBusy(true);
    setFailure("");
    await work().then(setView, (error) => setFailure(messageOf(error)));
    setBusy(false);
  };
  const draw = () => run(() => postJson(`${path}/draw`));
  const question = back ? answered.at(-back) : view.questions[0];
  const isOpen = view.verdict === "unproven";
  const onAnswer = (by: string, value?: Value) =>
    run(async () => {
      const next = await postJson<SettleView>(`${path}/answers`, { by, answer: { id: question?.id, value } });
      if (back) setBack(back - 1);
      else if (question) setAnswered([...answered, question]);
      setGiven(given + 1);
      return next;
    });
  // Each answer that leaves no question draws more, or has the verdict recorded.
  useEffect(() => {
    if (given && !view.questions.length) draw();
  }, [given]);

  const count = `${counted(view.answers, "answer")}${isOpen && view.expected ? `, of about ${view.expected}` : ""}`;
  const isPublished = view.verdict === "improved" && !view.isWaiting;
  const onBack = back < answered.length && !isPublished ? () => setBack(back + 1) : undefined;
  const backButton = onBack && <Back onBack={onBack} />;
  return (
    <>
      <p class="note" role="status">
        {count}
      </p>
      {failure && <Notice tone="bad">{failure}</Notice>}
      {question ? (
        <Question key={question.id} {...{ dataset, question, isBusy, onAnswer, onBack }} />
      ) : !isOpen ? (
        <Empty
          title={<VerdictBadge verdict={view.verdict} />}
          command={view.isWaiting ? `pawl settle ${dataset} --pr` : undefined}
        >
          {view.reason} {view.isWaiting && "This opens its pull request. Without --pr it writes the prompt file."}{" "}
          {backButton}
        </Empty>
      ) : (
        <Empty
          title={view.isStarted ? "No question is open" : "A candidate waits to be settled"}
          command={`pawl settle ${dataset} --from FOLDER`}
        >
          {view.reason} Both prompts run on stored documents, or on a folder that this command names.{" "}
          <button type="button" class="primary" disabled={isBusy} onClick={draw}>
            {isBusy ? "Running both prompts…" : "Find questions"}
          </button>{" "}
          {backButton}
        </Empty>
      )}
    </>
  );
}

function OfDataset({ dataset }: { dataset: string }) {
  const loaded = useLoaded(dataset, () => getJson<SettleView | null>(`ui/settling/${encodeURIComponent(dataset)}`));
  return (
    <When loaded={loaded}>
      {(view) => (view ? <Settling key={dataset} dataset={dataset} first={view} /> : <Nothing />)}
    </When>
  );
}

function Nothing() {
  return (
    <Empty title="No candidate waits to be settled" command="pawl improve">
      A change that the test split cannot prove comes here. You then say which of two values is right, where the prompts
      differ.
    </Empty>
  );
}

export function Settle({ params }: { params: Params }) {
  const content = (names: string[]) => {
    const dataset = params.dataset ?? names[0];
    if (!dataset) return <Nothing />;
    return (
      <>
        <Heading title="Settle" note="Two prompts differ here. Nothing shows which is which.">
          <Select label="Dataset" value={dataset} onChange={(chosen) => go("settle", { dataset: chosen })}>
            {options(names)}
          </Select>
        </Heading>
        <OfDataset dataset={dataset} />
      </>
    );
  };
  return <When loaded={useLoaded("settling", () => getJson<string[]>("ui/settling"))}>{content}</When>;
}
