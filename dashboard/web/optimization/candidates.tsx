import * as Plot from "@observablehq/plot";
import { useMemo, useState } from "preact/hooks";
import type { Attempt } from "../../../optimizer/search/attempt.ts";
import { own } from "../../../pipeline/base/own.ts";
import { score, sentence, whole } from "../base/format.ts";
import { Chart } from "../parts/chart.tsx";
import { Card, Table } from "../parts/layout.tsx";
import { Badge, type Tone } from "../parts/marks.tsx";
import { type Branch, treeOf } from "./tree.ts";

const TONES: Record<Attempt["outcome"], Tone> = { baseline: "plain", kept: "good", dropped: "bad", refused: "warn" };

/** Searches of earlier releases have only dev scores, and one without is drawn level with its parent. */
const levelOf = (branch: Branch | undefined): number =>
  branch ? (branch.attempt.train ?? branch.attempt.score ?? levelOf(branch.parents[0])) : 0;

const PROPOSERS: Record<string, string> = {
  cues: "learned cues",
  "schema-guides": "learned guides",
  "table-guides": "learned guides",
  "worked-examples": "a worked example",
  merge: "a merge",
};

function nameOf({ attempt: { proposer }, number }: Branch): string {
  if (proposer === "baseline") return "Baseline";
  return proposer === "dev" ? "Pruned, and checked on dev" : `Round ${number}: ${own(PROPOSERS, proposer) ?? proposer}`;
}

function optionsOf(tree: Branch[], winner: Branch | undefined): Plot.PlotOptions {
  const spent = tree.some(({ attempt }) => attempt.calls > 0);
  const x = ({ attempt, number }: Branch) => (spent ? attempt.calls : number);
  const edges = tree.flatMap((child) => child.parents.map((parent, index) => ({ child, parent, isMain: index === 0 })));
  const linked = (isMain: boolean, style: Plot.LinkOptions) =>
    Plot.link(
      edges.filter((edge) => edge.isMain === isMain),
      {
        x1: ({ parent }) => x(parent),
        y1: ({ parent }) => levelOf(parent),
        x2: ({ child }) => x(child),
        y2: ({ child }) => levelOf(child),
        curve: "bump-x",
        stroke: "var(--faint)",
        strokeWidth: 1,
        ...style,
      },
    );
  const at = { x, y: levelOf };
  const isOut = ({ attempt }: Branch) => attempt.outcome === "dropped" || attempt.outcome === "refused";
  return {
    marginTop: 20,
    marginLeft: 48,
    marginBottom: 38,
    x: {
      label: spent ? "calls spent" : "rounds in order; no model was called",
      labelArrow: false,
      inset: 14,
      tickSize: 0,
      tickFormat: (value: number) => (Number.isInteger(value) ? whole(value) : ""),
    },
    y: { label: null, grid: true, ticks: 4, insetTop: 12, insetBottom: 12, tickSize: 0 },
    marks: [
      linked(true, { strokeOpacity: 0.7 }),
      linked(false, { strokeOpacity: 0.5, strokeDasharray: "2 3" }),
      Plot.dot(tree.filter(isOut), { ...at, symbol: "times", r: 4, stroke: "var(--bad)" }),
      Plot.dot(
        tree.filter((branch) => !isOut(branch)),
        { ...at, r: 4.5, fill: "var(--accent)", stroke: "var(--surface)" },
      ),
      Plot.dot(winner ? [winner] : [], { ...at, r: 8, stroke: "var(--accent)" }),
      Plot.text(tree, {
        ...at,
        text: "number",
        dy: -16,
        fill: "var(--soft)",
        stroke: "var(--surface)",
        fontWeight: 600,
      }),
      Plot.dot(tree, Plot.pointer({ ...at, r: 11, fill: "var(--accent)", fillOpacity: 0.15 })),
    ],
  };
}

/** The search of one prompt. */
export function Candidates({ prompt, attempts, winners }: { prompt: string; attempts: Attempt[]; winners: string[] }) {
  const tree = useMemo(() => treeOf(attempts), [attempts]);
  const [pointed, setPointed] = useState<Branch | null>(null);
  const winner = tree.findLast(({ attempt }) => attempt.outcome === "kept" && winners.includes(attempt.id));
  const isOnTrain = attempts[0]?.train !== undefined;
  if (attempts.length < 2) {
    const figure = isOnTrain ? `It gets ${attempts[0]?.reason}` : `It scores ${score(attempts[0]?.score)} on dev`;
    return <Card title={prompt} note={`${figure}, and nothing was proposed for it.`} />;
  }
  return (
    <Card
      title={`Rounds of ${prompt}`}
      note={isOnTrain ? "the share that is right in the train documents seen so far" : "score on dev"}
    >
      <div class="padded">
        <Chart
          label={`The rounds of ${prompt}, by score and calls spent`}
          height={220}
          data={tree}
          options={() => optionsOf(tree, winner)}
          onPoint={setPointed}
        />
      </div>
      <Table headers={["Step", "Outcome", "What it changed", "#Dev", "#Calls"]}>
        {tree.map((branch) => {
          const { attempt, number, depth, parents } = branch;
          return (
            <tr key={number} class={branch === pointed ? "selected" : undefined}>
              <th scope="row">
                <span class={depth && !isOnTrain ? "twig" : undefined} style={{ "--depth": Math.min(depth, 8) }}>
                  {nameOf(branch)}
                </span>
              </th>
              <td>
                {branch === winner ? (
                  <Badge tone="good" icon="star">
                    winner
                  </Badge>
                ) : (
                  <Badge tone={TONES[attempt.outcome]}>{attempt.outcome}</Badge>
                )}
              </td>
              <td class="prose">
                {attempt.change}
                <p class="note">
                  {parents.length > 1 && `From ${parents.map((parent) => parent.number).join(", ")}. `}
                  {attempt.reason && sentence(attempt.reason)}
                </p>
              </td>
              <td class="figure">{score(attempt.score)}</td>
              <td class="figure note">{whole(attempt.calls)}</td>
            </tr>
          );
        })}
      </Table>
    </Card>
  );
}
