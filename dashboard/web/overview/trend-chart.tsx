import * as Plot from "@observablehq/plot";
import type { Difference } from "../../../harness/runs/differences.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import { clock, day } from "../base/format.ts";
import { Chart } from "../parts/chart.tsx";
import type { Point } from "./trend.ts";

export interface Series {
  name: string;
  /** Scores end at 1. Cost and latency start at 0. */
  isScore: boolean;
  value: (run: Run) => number | null | undefined;
  band?: (run: Run) => readonly [number, number] | null | undefined;
  isFlagged?: (point: Point) => boolean;
  tick: (value: number) => string;
}

interface Props {
  points: Point[];
  series: Series;
  onPoint: (point: Point | null) => void;
  onPick: (point: Point) => void;
}

const LETTERS: Record<Difference["kind"], string> = { prompt: "P", model: "M", labels: "L" };
const MARGIN = { marginTop: 16, marginRight: 6, marginBottom: 18, marginLeft: 40 };
const LETTER_WIDTH = 8;
/** More runs than this are a line without dots. */
const MOST_DOTS = 24;

const lettersOf = ({ changes }: Point) => [...new Set(changes.map(({ kind }) => LETTERS[kind]))].join("");

/** The changes whose letters fit side by side, the latest first. */
function lettered(changed: Point[], step: number): Point[] {
  let edge = Infinity;
  return changed.toReversed().filter((point) => {
    const half = (lettersOf(point).length * LETTER_WIDTH) / 2;
    if (point.index * step + half > edge) return false;
    edge = point.index * step - half;
    return true;
  });
}

function domainOf(points: Point[], { isScore, value, band }: Series): [number, number] {
  const all = points.flatMap(({ run }) => [value(run) ?? [], band?.(run) ?? []].flat());
  if (!isScore) return [0, Math.max(0, ...all) || 1];
  const low = Math.max(0, Math.floor(Math.min(0.999, ...all) * 10) / 10);
  return [low, Math.min(1, Math.max(low + 0.1, Math.ceil(Math.max(...all) * 10) / 10))];
}

function optionsOf(points: Point[], series: Series, width: number): Plot.PlotOptions {
  const y = ({ run }: Point) => series.value(run);
  const band = {
    x: "index",
    y1: ({ run }: Point) => series.band?.(run)?.[0],
    y2: ({ run }: Point) => series.band?.(run)?.[1],
  };
  const [last, domain] = [points.length - 1, domainOf(points, series)];
  const changed = points.filter(({ changes }) => changes.length);
  const step = (width - MARGIN.marginLeft - MARGIN.marginRight) / Math.max(1, last);
  const isOneDay = day(points[0]?.run.createdAt ?? "") === day(points[last]?.run.createdAt ?? "");
  const when = ({ run }: Point) => (isOneDay ? clock : day)(run.createdAt);
  const end = { text: when, fill: "var(--faint)", dy: 14 };
  const colour = series.isScore ? "var(--accent)" : "var(--soft)";
  return {
    ...MARGIN,
    x: { axis: null, domain: last ? [0, last] : [-1, 1], inset: 8 },
    y: { axis: null, domain },
    marks: [
      Plot.ruleY(domain, { stroke: "var(--line)" }),
      Plot.text(domain, {
        y: (value) => value,
        text: series.tick,
        frameAnchor: "left",
        textAnchor: "end",
        dx: -6,
        fill: "var(--faint)",
      }),
      Plot.text(points.slice(0, 1), { ...end, frameAnchor: last ? "bottom-left" : "bottom" }),
      Plot.text(last ? points.slice(-1) : [], { ...end, frameAnchor: "bottom-right" }),
      Plot.ruleX(changed, { x: "index", stroke: "var(--faint)", strokeOpacity: 0.55, strokeDasharray: "2 3" }),
      Plot.text(lettered(changed, step), {
        x: "index",
        text: lettersOf,
        frameAnchor: "top",
        dy: -13,
        fill: "var(--soft)",
        fontWeight: 600,
      }),
      last
        ? Plot.areaY(points, { ...band, fill: colour, fillOpacity: 0.13 })
        : Plot.ruleX(points, { ...band, stroke: colour, strokeOpacity: 0.2, strokeWidth: 10 }),
      Plot.lineY(points, { x: "index", y, stroke: colour, strokeWidth: 1.5 }),
      Plot.dot(points.length > MOST_DOTS ? points.slice(-1) : points, { x: "index", y, fill: colour, r: 2.5 }),
      Plot.dot(
        points.filter((point) => series.isFlagged?.(point)),
        {
          x: "index",
          y,
          symbol: "triangle",
          rotate: 180,
          r: 4.5,
          fill: "var(--bad)",
          stroke: "var(--surface)",
          strokeWidth: 1,
        },
      ),
      Plot.ruleX(points, Plot.pointerX({ x: "index", stroke: "var(--text)", strokeOpacity: 0.5, maxRadius: width })),
    ],
  };
}

/** Runs stand evenly, in their order, so that a busy afternoon and a quiet month can both be read. */
export function TrendChart({ points, series, ...events }: Props) {
  const label = `${series.name} over ${points.length} runs`;
  return (
    <Chart label={label} height={108} data={points} options={(width) => optionsOf(points, series, width)} {...events} />
  );
}
