import * as Plot from "@observablehq/plot";
import { useMemo } from "preact/hooks";
import { versionLabel } from "../../../harness/prompts/compared-texts.ts";
import { mainScore, unbeaten } from "../../../harness/runs/frontier.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import { groupBy } from "../../../pipeline/base/group-by.ts";
import { cost, counted, duration, intervalOf, NONE, score, splitName, thousandCost } from "../base/format.ts";
import { go, link } from "../base/route.ts";
import { Chart } from "../parts/chart.tsx";
import { Card, Table } from "../parts/layout.tsx";
import { Badge } from "../parts/marks.tsx";

/** One model with one version of the prompt. */
interface Point {
  run: Run;
  model: string;
  version: string;
  score: number;
  /** Of a thousand documents. */
  cost: number;
  isUnbeaten: boolean;
}

/** With more points than this, only the unbeaten ones are named. */
const MOST_NAMED = 6;

const promptOf = ({ prompts }: Run) => prompts.extract ?? prompts.answer;

/** The latest run of each model and version, among those that were scored on the very labels that `like` was. */
function pointsLike(runs: readonly Run[], like: Run): Point[] {
  const alike = runs.filter((run) => run.labels === like.labels && run.schema === "declared" && run.cost);
  const latest = [...groupBy(alike, (run) => `${run.engine} ${run.model} ${promptOf(run)?.hash}`).values()];
  const points = latest.flatMap((same) =>
    same.slice(-1).map((run) => {
      const prompt = promptOf(run);
      return {
        run,
        model: run.model ?? run.engine,
        version: prompt ? versionLabel(prompt) : NONE,
        score: run.summary.scores[mainScore(run)] ?? 0,
        cost: 1000 * (run.cost?.mean ?? 0),
      };
    }),
  );
  const best = unbeaten(points, (point) => point);
  return points.map((point) => ({ ...point, isUnbeaten: best.includes(point) })).sort((a, b) => a.cost - b.cost);
}

function optionsOf(points: Point[], name: string): Plot.PlotOptions {
  const place = { x: "cost", y: "score" };
  const colour = ({ isUnbeaten }: Point) => (isUnbeaten ? "var(--accent)" : "var(--faint)");
  const scoreEnd = (end: 0 | 1) => (point: Point) => point.run.summary.intervals[name]?.[end] ?? point.score;
  const costEnd =
    (end: 0 | 1) =>
    ({ run }: Point) =>
      1000 * (run.cost?.interval?.[end] ?? run.cost?.mean ?? 0);
  const best = points.filter(({ isUnbeaten }) => isUnbeaten);
  // Prices differ by factors, and the layout engine's is 0.
  const x: Plot.ScaleOptions = points.every((point) => point.cost > 0) ? { type: "log" } : { type: "sqrt" };
  return {
    marginTop: 28,
    marginBottom: 38,
    marginLeft: 46,
    x: { ...x, label: "cost of 1,000 documents", tickFormat: cost, ticks: 4, inset: 60 },
    y: { label: name, grid: true, ticks: 4, inset: 12 },
    color: { type: "identity" },
    marks: [
      Plot.line(best, {
        ...place,
        stroke: "var(--accent)",
        strokeOpacity: 0.4,
        strokeDasharray: "3 3",
        curve: "step-after",
      }),
      Plot.ruleX(points, { x: "cost", y1: scoreEnd(0), y2: scoreEnd(1), stroke: colour }),
      Plot.ruleY(points, { y: "score", x1: costEnd(0), x2: costEnd(1), stroke: colour }),
      Plot.dot(points, {
        ...place,
        r: 4.5,
        stroke: colour,
        fill: (point: Point) => (point.isUnbeaten ? colour(point) : "var(--surface)"),
      }),
      Plot.text(points.length > MOST_NAMED ? best : points, {
        ...place,
        text: ({ model, version }: Point) => `${model} ${version}`,
        textAnchor: "start",
        dx: 8,
        dy: 10,
        fill: "var(--text)",
      }),
      Plot.text(
        points,
        Plot.pointer({
          ...place,
          text: ({ model, version }: Point) => `${model} ${version}`,
          dy: -14,
          fill: "var(--text)",
          stroke: "var(--surface)",
        }),
      ),
    ],
  };
}

/** Shown once two models or versions have a cost on the same labels. */
export function CostChart({ runs, like }: { runs: Run[]; like: Run }) {
  const points = useMemo(() => {
    const candidates = [like, ...new Map(runs.toReversed().map((run) => [run.labels, run])).values()];
    return (
      candidates.map((one) => pointsLike(runs, one)).find((some) => some.length > 1 && some.some(({ cost }) => cost)) ??
      []
    );
  }, [runs, like]);
  const [first] = points;
  if (!first) return null;
  const { dataset, split, summary } = first.run;
  const name = mainScore(first.run);
  const note = `${splitName(split)}, ${counted(summary.documents, "document")}; lines are 95% intervals`;
  return (
    <Card title="Score against cost" note={note}>
      <Chart
        label={`${name} against cost, for ${points.length} models and versions`}
        height={260}
        data={points}
        options={() => optionsOf(points, name)}
        onPick={({ run }) => go("documents", { dataset, run: run.id })}
      />
      <Table headers={["Model", "Prompt", `#${name}`, "#95% interval", "#Cost of 1,000", "#Median time", ""]}>
        {points.map(({ run, model, version, isUnbeaten, ...point }) => (
          <tr key={run.id}>
            <th scope="row">
              <a href={link("documents", { dataset, run: run.id })}>{model}</a>
            </th>
            <td>{version}</td>
            <td class="figure">{score(point.score)}</td>
            <td class="figure note">{intervalOf(run.summary.intervals[name])}</td>
            <td class="figure">{thousandCost(run.cost?.mean)}</td>
            <td class="figure">{run.latency ? duration(run.latency.median) : NONE}</td>
            <td>{isUnbeaten && <Badge tone="good">nothing beats it on both</Badge>}</td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}
