import { useMemo, useState } from "preact/hooks";
import type { Run } from "../../../harness/runs/run-files.ts";
import { own } from "../../../pipeline/base/own.ts";
import type { DatasetEntry } from "../../views/catalog.ts";
import {
  cost,
  counted,
  duration,
  engineName,
  intervalOf,
  kindOf,
  moment,
  NONE,
  score,
  scoreNames,
  splitName,
  whole,
} from "../base/format.ts";
import { go, link } from "../base/route.ts";
import { Switch } from "../parts/controls.tsx";
import { Icon } from "../parts/icon.tsx";
import { Card, Table, useFirst } from "../parts/layout.tsx";
import { Badge, Delta, Tile, toneOf } from "../parts/marks.tsx";
import { linesOf, type Point, pointsOf } from "./trend.ts";
import { type Series, TrendChart } from "./trend-chart.tsx";

/** A gain on train documents would flatter, so a run of all splits is shown by its test documents. */
const headlineOf = (run: Run) => run.heldOut ?? run.summary;
const scoreIn = (run: Run | undefined, name: string) => own(run && headlineOf(run).scores, name) ?? null;

function scoreSeries(name: string, isMain: boolean): Series {
  return {
    name,
    isScore: true,
    value: (run) => scoreIn(run, name),
    band: (run) => own(headlineOf(run).intervals, name),
    // A field's fall, or too many failures, is flagged on the main score.
    isFlagged: ({ regressions }) => regressions.some((message) => isMain || message.startsWith(`${name} `)),
    tick: (value) => value.toFixed(1),
  };
}

const COST: Series = { name: "cost", isScore: false, value: ({ usage }) => usage.cost, tick: cost };
const LATENCY: Series = {
  name: "latency",
  isScore: false,
  value: ({ latency }) => latency?.median,
  band: ({ latency }) => latency && [latency.median, latency.p95],
  tick: (value) => (value >= 1000 ? duration(value) : String(Math.round(value))),
};

function ScoreFigures({ point: { run, previous }, name }: { point: Point; name: string }) {
  const [now, then] = [scoreIn(run, name), scoreIn(previous, name)];
  return (
    <>
      {score(now)} {now !== null && then !== null && toneOf(now - then) !== "plain" && <Delta value={now - then} />}
    </>
  );
}

function Events({ point: { changes, regressions } }: { point: Point }) {
  return (
    <>
      {regressions.map((message) => (
        <span key={message} class="event bad">
          <Icon name="down" label="Regression" /> {message}
        </span>
      ))}
      {changes.map(({ text }) => (
        <span key={text} class="event">
          {text}
        </span>
      ))}
    </>
  );
}

const comparisonOf = ({ run, previous }: Point) => ({
  dataset: run.dataset,
  a: run.check?.against ?? previous?.id,
  b: run.id,
});

function History({ points, names }: { points: Point[]; names: string[] }) {
  const [shown, more] = useFirst(points.toReversed(), 10);
  return (
    <>
      <Table headers={["Run", "Engine", ...names.map((name) => `#${name}`), "#Cost", "#Latency", "What happened", ""]}>
        {shown.map((point) => {
          const { run } = point;
          return (
            <tr key={run.id}>
              <td class="nowrap">
                <a href={link("documents", { dataset: run.dataset, run: run.id })}>{moment(run.createdAt)}</a>{" "}
                <span class="note">{kindOf(run)}</span>
              </td>
              <td class="nowrap">{engineName(run)}</td>
              {names.map((name) => (
                <td key={name} class="figure">
                  {score(scoreIn(run, name))}
                </td>
              ))}
              <td class="figure">{run.usage.cost === null ? NONE : cost(run.usage.cost)}</td>
              <td class="figure">{run.latency ? duration(run.latency.median) : NONE}</td>
              <td class="wide">
                <Events point={point} />
              </td>
              <td class="figure">{point.previous && <a href={link("compare", comparisonOf(point))}>Compare</a>}</td>
            </tr>
          );
        })}
      </Table>
      {more}
    </>
  );
}

export function DatasetCard({ dataset }: { dataset: DatasetEntry }) {
  const lines = useMemo(() => linesOf(dataset.runs), [dataset.runs]);
  const [chosen, setChosen] = useState([...lines.keys()][0] ?? "");
  const points = useMemo(() => pointsOf(lines.get(chosen) ?? []), [lines, chosen]);
  const [pointed, setPointed] = useState<Point | null>(null);
  const [isOpen, setOpen] = useState(false);
  const latest = points.at(-1);
  if (!latest) return null;
  const point = pointed ?? latest;
  const { run } = point;
  const names = scoreNames(latest.run);
  const flagged = points.filter(({ regressions }) => regressions.length).length;
  const open = (one: Point) =>
    one.previous ? go("compare", comparisonOf(one)) : go("documents", { dataset: dataset.name, run: one.run.id });
  const chart = (series: Series, instead: string) =>
    points.some((one) => (series.isScore ? series.value(one.run) !== null : series.value(one.run))) ? (
      <TrendChart points={points} series={series} onPoint={setPointed} onPick={open} />
    ) : (
      <p class="no-chart">{instead}</p>
    );
  const tools = (
    <>
      {lines.size > 1 && (
        <Switch
          label="Split"
          value={chosen}
          onChange={setChosen}
          choices={[...lines.keys()].map((key) => [key, key])}
        />
      )}
      <a class="button" href={link("documents", { dataset: dataset.name, run: latest.run.id })}>
        Documents
      </a>
      <a class="button" href={link("compare", { dataset: dataset.name })}>
        Compare
      </a>
    </>
  );
  const note = (
    <>
      {latest.regressions.length > 0 && (
        <Badge tone="bad" icon="down">
          regression
        </Badge>
      )}{" "}
      {engineName(run)} · {counted(run.summary.documents, "document")} ·{" "}
      {run.heldOut ? `scores of the ${whole(run.heldOut.documents)} in the test split` : splitName(run.split)}
      {run.summary.failed > 0 && ` · ${whole(run.summary.failed)} failed`}
    </>
  );
  return (
    <Card title={dataset.name} note={note} tools={tools}>
      <div class="tiles">
        {names.map((name, index) => {
          const interval = own(headlineOf(run).intervals, name);
          return (
            <Tile key={name} label={name} value={<ScoreFigures point={point} name={name} />}>
              <p class="note">{intervalOf(interval)}</p>
              {chart(scoreSeries(name, index === 0), "Not scored")}
            </Tile>
          );
        })}
        <Tile label="cost" value={run.usage.cost === null ? NONE : cost(run.usage.cost)}>
          <p class="note">
            {counted(run.usage.calls, "call")}
            {run.usage.cachedCalls > 0 && `, ${whole(run.usage.cachedCalls)} cached`}
          </p>
          {chart(COST, run.usage.cost === null ? "The model has no price in pawl.yaml" : "Nothing spent on a model")}
        </Tile>
        <Tile label="latency" value={run.latency ? duration(run.latency.median) : NONE}>
          <p class="note">{run.latency ? `median; p95 ${duration(run.latency.p95)}` : "not timed, or cached"}</p>
          {chart(LATENCY, "No document was timed")}
        </Tile>
      </div>
      <details onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>
          <span>
            {counted(points.length, "run")}
            {flagged > 0 && `, ${whole(flagged)} flagged`}
          </span>
          <span class="caption">
            <span class="event">{moment(run.createdAt)}</span>
            <Events point={point} />
          </span>
        </summary>
        {isOpen && <History points={points} names={names} />}
      </details>
    </Card>
  );
}
