import type { Run } from "../../../harness/runs/run-files.ts";
import { score as plainScore, signed as plainSigned } from "../../../harness/text/figures.ts";

export { engineName } from "../../../harness/runs/differences.ts";
export { counted, pText } from "../../../harness/text/figures.ts";

export const NONE = "–";

export const score = (value: number | null | undefined) => (typeof value === "number" ? plainScore(value) : NONE);
export const signed = (value: number) => plainSigned(value).replace("-", "−");
export const whole = (value: number) => value.toLocaleString("en-US");

export function intervalOf(
  interval: readonly [number, number] | null | undefined,
  format: (value: number) => string = score,
): string {
  if (!interval) return "no interval";
  const [low, high] = interval.map(format);
  return low === high ? "no spread" : `${low} to ${high}`;
}

/** A small share is not rounded to nothing. */
export function percent(value: number | null): string {
  if (value === null) return NONE;
  if (value > 0 && value < 0.001) return "< 0.1%";
  return `${Number((value * 100).toFixed(value < 0.1 || value > 0.99 ? 1 : 0))}%`;
}

export function duration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${Number((milliseconds / 1000).toFixed(1))} s`;
  return `${Number(milliseconds.toFixed(milliseconds < 10 ? 1 : 0))} ms`;
}

/** Prices have no currency in the settings. */
export function cost(value: number): string {
  return value >= 100 ? whole(Math.round(value)) : String(Number(value.toPrecision(3)));
}

const DAY = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });
const DAY_OF_YEAR = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric" });
const CLOCK = new Intl.DateTimeFormat("en-GB", { hour: "2-digit", minute: "2-digit" });

export function day(time: string): string {
  const date = new Date(time);
  return (date.getFullYear() === new Date().getFullYear() ? DAY : DAY_OF_YEAR).format(date);
}

export const clock = (time: string) => CLOCK.format(new Date(time));
export const moment = (time: string) => `${day(time)}, ${clock(time)}`;

export function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${/[.?!]$/.test(text) ? "" : "."}`;
}

export const splitName = (split: string) => (split === "all" ? "all splits" : `${split} split`);

const KINDS: Record<Run["kind"], string> = {
  eval: "eval",
  score: "outside output",
  baseline: "gate baseline",
  candidate: "gate candidate",
};
export const kindOf = (run: Run) => KINDS[run.kind];

/** The score that says whether a document got better. Questions have no extraction, and lead with their first. */
export function mainScore({ summary }: Run): string {
  return "extraction" in summary.scores ? "extraction" : (Object.keys(summary.scores)[0] ?? "");
}

/** The main one first. */
export function scoreNames(run: Run): string[] {
  return [...new Set([mainScore(run), ...Object.keys(run.summary.scores)])].filter(Boolean);
}

export function runName(run: Run): string {
  const main = score(run.summary.scores[mainScore(run)]);
  return `${moment(run.createdAt)} · ${kindOf(run)} · ${run.split} · ${main} · ${run.id.slice(-6)}`;
}
