import { useMemo, useState } from "preact/hooks";
import type { PromptText } from "../../../harness/prompts/compared-texts.ts";
import { comparedTexts } from "../../../harness/prompts/compared-texts.ts";
import { own } from "../../../pipeline/base/own.ts";
import { counted } from "../base/format.ts";
import { Switch } from "../parts/controls.tsx";
import { Card, Scroll } from "../parts/layout.tsx";
import { type DiffLine, diffOf, type Fold } from "./diff-lines.ts";

type Texts = Record<string, PromptText>;

const SIGNS = { same: "", added: "+", removed: "−" };

function Line({ kind, text, number }: DiffLine) {
  return (
    <div class={`line ${kind}`}>
      <span class="number">{number}</span>
      <span class="sign">{SIGNS[kind]}</span>
      <span class="text">{text}</span>
    </div>
  );
}

function Folded({ lines }: Fold) {
  const [isOpen, setOpen] = useState(false);
  if (isOpen) return lines.map((line) => <Line key={line.number} {...line} />);
  return (
    <button type="button" class="fold" onClick={() => setOpen(true)}>
      {counted(lines.length, "unchanged line")}
    </button>
  );
}

export function PromptDiff({ before, after, first }: { before: Texts; after: Texts; first?: string }) {
  const shared = Object.entries(after).flatMap(([name, later]) => {
    const earlier = own(before, name);
    return earlier ? comparedTexts(name, earlier, later) : [];
  });
  const changed = shared.filter((texts) => texts.before !== texts.after);
  const [chosen, setChosen] = useState(`${first}.yaml`);
  const {
    file: name,
    before: was = "",
    after: is = "",
  } = changed.find(({ file }) => file === chosen) ?? changed[0] ?? {};
  const lines = useMemo(() => diffOf(was, is), [was, is]);
  if (!name) {
    return (
      <Card title="Prompt">
        <p class="nothing">
          {shared.length
            ? "Both sides used the same prompts."
            : "An outside system's output has no prompts to compare."}
        </p>
      </Card>
    );
  }
  const count = (kind: DiffLine["kind"]) => lines.filter((line) => line.kind === kind).length;
  const note = (
    <>
      {name} <span class="good">+{count("added")}</span> <span class="bad">−{count("removed")}</span>
    </>
  );
  const tools = changed.length > 1 && (
    <Switch
      label="Prompt"
      value={name}
      onChange={setChosen}
      choices={changed.map(({ file }) => [file, file.replace(/\.yaml$/, "")])}
    />
  );
  return (
    <Card title="Prompt" note={note} tools={tools}>
      <div class="diff" key={name} style={{ "--lines": lines.length }}>
        <Scroll>
          {lines.map((line, index) =>
            line.kind === "fold" ? <Folded key={index} {...line} /> : <Line key={index} {...line} />,
          )}
        </Scroll>
      </div>
    </Card>
  );
}
