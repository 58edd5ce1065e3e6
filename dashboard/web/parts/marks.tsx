import type { ComponentChildren } from "preact";
import type { TestResult, Verdict } from "../../../optimizer/gate/verdict.ts";
import type { Status } from "../../../pipeline/records/record.ts";
import { sentence, signed } from "../base/format.ts";
import { Icon, type IconName } from "./icon.tsx";

export type Tone = "good" | "bad" | "warn" | "plain";

const ICONS: Record<Tone, IconName> = { good: "check", bad: "cross", warn: "warning", plain: "dot" };

/** A state in a word and a sign, so that its colour is never all that tells it. */
export function Badge({ tone, icon, children }: { tone: Tone; icon?: IconName; children: ComponentChildren }) {
  return (
    <span class={`badge ${tone}`}>
      <Icon name={icon ?? ICONS[tone]} />
      {children}
    </span>
  );
}

const VERDICTS: Record<Verdict, Tone> = {
  improved: "good",
  cheaper: "good",
  fixed: "good",
  unproven: "warn",
  rejected: "bad",
};
export const VerdictBadge = ({ verdict }: { verdict: Verdict }) => <Badge tone={VERDICTS[verdict]}>{verdict}</Badge>;

const STATUSES: Record<Status, Tone> = { accepted: "good", review: "warn", failed: "bad" };
export const StatusBadge = ({ status }: { status: Status }) => <Badge tone={STATUSES[status]}>{status}</Badge>;

export function toneOf(change: number): Tone {
  if (Math.abs(change) < 0.0005) return "plain";
  return change > 0 ? "good" : "bad";
}

export function Delta({ value }: { value: number }) {
  return <span class={`delta ${toneOf(value)}`}>{signed(value)}</span>;
}

/** A share from 0 to 1, beside its figure. */
export function Bar({ value }: { value: number }) {
  return (
    <span class="bar" aria-hidden="true">
      <span style={{ width: `${value * 100}%` }} />
    </span>
  );
}

export function Tile({
  label,
  value,
  children,
}: {
  label: string;
  value: ComponentChildren;
  children?: ComponentChildren;
}) {
  return (
    <div class="tile">
      <h3>{label}</h3>
      <p class="value">{value}</p>
      {children}
    </div>
  );
}

export function Guards({ guards }: { guards: TestResult["guards"] }) {
  return (
    <ul class="guards">
      {guards.map(({ name, holds, detail }) => (
        <li key={name} class={holds ? "holds" : "bad"}>
          <Icon name={holds ? "check" : "cross"} label={holds ? "Holds" : "Fails"} />
          {detail ? `${name}. ${sentence(detail)}` : name}
        </li>
      ))}
    </ul>
  );
}

/** The address comes from a file, so anything but a web address stays text. */
export function PullRequest({ url }: { url: string }) {
  if (!/^https?:\/\//i.test(url)) return <span class="note">{url}</span>;
  return (
    <a class="button" href={url} target="_blank" rel="noreferrer">
      Pull request {/\d+$/.exec(url)?.[0]} <Icon name="external" />
    </a>
  );
}
