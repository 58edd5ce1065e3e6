import { mainScore, unbeaten } from "../runs/frontier.ts";
import type { Run } from "../runs/run-files.ts";
import type { Block, Text } from "../text/blocks.ts";
import { literal } from "../text/blocks.ts";
import { amount, counted, duration, range, score, thousandCost } from "../text/figures.ts";

type Measured = Pick<Run, "cost" | "latency">;

const ratioText = (before: number | undefined, after: number | undefined) =>
  before && after !== undefined ? `× ${amount(after / before)}` : "-";

/** What a run says of its model: the price, and a variable that has replaced the prompt's choice. */
export function modelLines({ cost, latency, model, overrides, prompts }: Run): Text[] {
  const noun = "answer" in prompts ? "question" : "document";
  return [
    ...(cost?.mean ? [`A ${noun} costs ${amount(cost.mean)} and takes ${duration(latency?.median)}.`] : []),
    ...(overrides
      ? [
          [
            "OPENAI_MODEL set the model to ",
            literal(model ?? ""),
            ", in place of the prompt's ",
            literal(overrides),
            ".",
          ],
        ]
      : []),
  ];
}

/** Nothing where neither side asks a model: the time of a few milliseconds is noise. */
export function expenseTable(
  ...sides: [before: Measured & Pick<Run, "model">, after: Measured & Pick<Run, "model">]
): Block[] {
  if (sides.every(({ model, latency }) => model === null || !latency)) return [];
  const row = (name: string, read: (side: Measured) => number | undefined, format: (value?: number) => string) => {
    const [before, after] = sides.map(read);
    return [name, format(before), format(after), ratioText(before, after)];
  };
  return [
    {
      header: ["for one document", "before", "after", "change"],
      rows: [
        row("cost", ({ cost }) => cost?.mean, amount),
        row("median time", ({ latency }) => latency?.median, duration),
        row("p95 time", ({ latency }) => latency?.p95, duration),
      ],
    },
  ];
}

/** Runs of one dataset on the same documents, a line each. */
export function modelsReport(runs: readonly Run[]): Block[] {
  const [first] = runs;
  if (!first) return [];
  const name = mainScore(first);
  const best = unbeaten(runs, (run) => ({ score: run.summary.scores[name], cost: run.cost?.mean }));
  const rows = runs.map((run) => [
    [literal(run.model ?? run.engine), best.includes(run) ? " *" : ""],
    score(run.summary.scores[name]),
    range(run.summary.intervals[name], score),
    String(run.summary.failed),
    thousandCost(run.cost?.mean),
    duration(run.latency?.median),
    literal(run.id),
  ]);
  return [
    {
      heading: [
        literal(first.dataset),
        `: ${counted(runs.length, "model")} on ${counted(first.summary.documents, name === "answer" ? "question" : "document")}`,
      ],
    },
    { header: ["model", name, "95% interval", "failed", "cost of 1,000", "median time", "run"], rows },
    {
      list: [
        ...(best.length ? ["* No other model has both a score as high and a cost as low."] : []),
        ...(runs.some(({ cost }) => !cost) ? ['A cost is known for models under "prices" in pawl.yaml.'] : []),
        "To tune the prompt for one of them and prove the change: pawl improve --switch-to MODEL",
      ],
    },
  ];
}
