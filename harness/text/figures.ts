import type { Interval } from "../../evaluators/statistics/statistics.ts";
import type { Usage } from "../../pipeline/base/usage.ts";
import type { Citation } from "../../pipeline/retrieval/claims.ts";
import type { Text } from "./blocks.ts";
import { type Literal, literal } from "./blocks.ts";

export function score(value: number | null | undefined): string {
  return typeof value === "number" ? value.toFixed(3) : "-";
}

export function signed(value: number): string {
  return Math.abs(value) < 0.0005 ? "0.000" : `${value > 0 ? "+" : ""}${value.toFixed(3)}`;
}

export function percent(value: number | null): string {
  return value === null ? "-" : `${Math.round(value * 100)}%`;
}

export function range(interval: Interval | null | undefined, format: (value: number) => string): string {
  return interval ? `${format(interval[0])} to ${format(interval[1])}` : "-";
}

export function probability(p: number): string {
  return p < 0.0001 ? "< 0.0001" : String(Number(p.toPrecision(2)));
}

export function pText(p: number): string {
  return `p ${probability(p).replace(/^\d/, "= $&")}`;
}

export function counted(count: number, noun: string): string {
  return `${Number(count.toFixed(1)).toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function usageText({ calls, cachedCalls, inputTokens, outputTokens, cost }: Usage): string {
  const cached = cachedCalls ? `, ${cachedCalls} more from the cache` : "";
  if (!calls) return `no calls to a model${cached.replace(" more", "")}`;
  return `${counted(calls, "call")}${cached}, ${counted(inputTokens + outputTokens, "token")}, cost ${cost === null ? "unknown" : Number(cost.toPrecision(3))}`;
}

/** The first few names, and how many more there are. */
export function someOf(names: readonly string[], most = 10): (string | Literal)[] {
  const shown = names.slice(0, most).flatMap((name, index) => [index ? ", " : "", literal(name)]);
  return names.length > most ? [...shown, ` and ${names.length - most} more`] : shown;
}

export function citationText({ file, page, quote }: Citation): Text {
  return [literal(file), `, page ${page}: `, literal(quote.length > 300 ? `${quote.slice(0, 300)}…` : quote)];
}

/** A cost, to three figures. Prices have no currency in the settings. */
export function amount(value: number | null | undefined): string {
  return typeof value === "number" ? value.toLocaleString("en-US", { maximumSignificantDigits: 3 }) : "unknown";
}

export function thousandCost(each: number | null | undefined): string {
  return amount(typeof each === "number" ? 1000 * each : null);
}

export function duration(milliseconds: number | undefined): string {
  if (milliseconds === undefined) return "unknown";
  if (milliseconds >= 1000) return `${Number((milliseconds / 1000).toFixed(1))} s`;
  return `${Number(milliseconds.toFixed(milliseconds < 10 ? 1 : 0))} ms`;
}
