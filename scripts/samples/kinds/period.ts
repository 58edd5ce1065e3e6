import { dayOf2025 } from "../formats.ts";
import type { Pair, SampleContext } from "../sample.ts";

/** A calendar month, printed as one range under `label` or as two separate dates. */
export function monthlyPeriod({ habits, formats }: SampleContext, month: number, label: string) {
  const start = dayOf2025(month, 1);
  const end = dayOf2025(month + 1, 0);
  const [from, to] = habits.prefers(["Period Start", "Period End"], ["From", "To"], ["Start Date", "End Date"]);
  const facts: Pair[] = habits.has("period as a range", 60)
    ? [[label, `${formats.date(start)} ${habits.prefers("to", "-")} ${formats.date(end)}`]]
    : [
        [from, formats.date(start)],
        [to, formats.date(end)],
      ];
  return { start, end, facts };
}
