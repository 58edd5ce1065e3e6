import { mainScore } from "../../../harness/runs/frontier.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import { score as plainScore, signed as plainSigned } from "../../../harness/text/figures.ts";

export { engineName } from "../../../harness/runs/differences.ts";
export { amount as cost, counted, duration, pText, thousandCost } from "../../../harness/text/figures.ts";

export { mainScore };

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
  candidate: "candidate",
};
export const kindOf = (run: Run) => KINDS[run.kind];

/** The main one first. */
export function scoreNames(run: Run): string[] {
  return [...new Set([mainScore(run), ...Object.keys(run.summary.scores)])].filter(Boolean);
}

export function runName(run: Run): string {
  const main = score(run.summary.scores[mainScore(run)]);
  return `${moment(run.createdAt)} · ${kindOf(run)} · ${run.model ? `${run.model} · ` : ""}${run.split} · ${main} · ${run.id.slice(-6)}`;
}
