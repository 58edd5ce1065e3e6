import type { Change, Comparison } from "../../evaluators/summary/comparison.ts";
import { EPSILON } from "../../evaluators/summary/comparison.ts";
import type { RunComparison } from "../runs/compare-runs.ts";
import { engineName } from "../runs/differences.ts";
import type { RunCheck } from "../runs/regression.ts";
import type { Run } from "../runs/run-files.ts";
import { type Block, literal } from "../text/blocks.ts";
import { counted, percent, probability, range, score, signed, someOf, usageText } from "../text/figures.ts";
import { expenseTable, modelLines } from "./model-report.ts";

const SHOWN_DOCUMENTS = 10;
const SHOWN_FIELDS = 5;

export function runReport(run: Run): Block[] {
  const { summary, latency } = run;
  const { cells, calibration } = summary;
  const part = [run.split !== "all" && `${run.split} split`, run.shard && `shard ${run.shard.index}/${run.shard.of}`]
    .filter(Boolean)
    .map((text) => `, ${text}`);
  const mistakes = Object.entries(summary.mistakes).slice(0, 6);
  const isOfQuestions = "answer" in run.prompts;
  const noun = isOfQuestions ? "question" : "document";
  const facts = [
    `${isOfQuestions ? "Answers" : "Cells"}: ${Object.entries(cells)
      .map(([outcome, count]) => `${Number(count.toFixed(1))} ${outcome}`)
      .join(", ")}.${isOfQuestions ? "" : ` Documents wholly right: ${percent(summary.documentsRight)}.`}`,
    mistakes.length > 0 && `Findings: ${mistakes.map(([kind, count]) => `${count} ${kind}`).join(", ")}.`,
    run.kind !== "score" &&
      (isOfQuestions
        ? `Escalated: ${percent(summary.reviewRate)}.`
        : `Sent to review: ${percent(summary.reviewRate)}. Accepted documents with an error: ${percent(summary.acceptedErrorRate)}.`),
    calibration && `Confidence: AUROC ${score(calibration.auroc)}, calibration error ${score(calibration.error)}.`,
    run.kind !== "score" &&
      `Took ${run.seconds.toFixed(1)} s${latency ? `, p95 ${latency.p95} ms a ${noun}` : ""}, with ${usageText(run.usage)}.`,
  ];
  return [
    {
      heading: [
        literal(run.dataset),
        `${part.join("")}: ${counted(summary.documents, noun)}, ${summary.failed} failed, engine `,
        literal(engineName(run)),
      ],
    },
    {
      header: ["score", "value", "95% interval"],
      rows: Object.entries(summary.scores).map(([name, value]) => [
        literal(name),
        score(value),
        range(summary.intervals[name], score),
      ]),
    },
    ...(Object.keys(summary.fields).length
      ? [
          {
            header: ["field", "precision", "recall", "F1"],
            rows: Object.entries(summary.fields).map(([name, { precision, recall, f1 }]) => [
              literal(name),
              ...[precision, recall, f1].map(score),
            ]),
          },
        ]
      : []),
    { list: [...facts.filter((fact) => typeof fact === "string"), ...modelLines(run), ["Run ", literal(run.id)]] },
  ];
}

/** The heading and the scores, and where most is to be gained. */
export function briefRunReport(run: Run): Block[] {
  const weakest = Object.entries(run.summary.fields)
    .filter(([, { f1 }]) => f1 < 1)
    .sort(([, a], [, b]) => a.f1 - b.f1)
    .slice(0, SHOWN_FIELDS)
    .flatMap(([name, { f1 }], index) => [index ? ", " : "Weakest fields: ", literal(name), ` ${score(f1)}`]);
  return [
    ...runReport(run).slice(0, 2),
    {
      list: [
        ...(weakest.length ? [weakest] : []),
        ...modelLines(run),
        ["Run ", literal(run.id), ". --verbose has the rest."],
      ],
    },
  ];
}

export function changeTables(
  { scores, fields }: Pick<Comparison, "scores" | "fields">,
  isCritical: (name: string) => boolean = () => false,
): Block[] {
  const table = (title: string, changes: Record<string, Change>): Block => ({
    header: [title, "before", "after", "change", "95% interval", "p"],
    rows: Object.entries(changes).map(([name, { before, after, interval, pGain, pLoss }]) => [
      [literal(name), title === "field" && isCritical(name) ? " (critical)" : ""],
      score(before),
      score(after),
      signed(after - before),
      range(interval, signed),
      !interval || Math.abs(after - before) < EPSILON ? "-" : probability(after > before ? pGain : pLoss),
    ]),
  });
  return [table("score", scores), ...(Object.keys(fields).length ? [table("field", fields)] : [])];
}

export function movedText({ better, worse, documents }: Comparison): string {
  return `Of ${counted(documents, "document")}, ${better.length} got better, ${worse.length} got worse and ${documents - better.length - worse.length} stayed the same.`;
}

function differencesList({
  before,
  after,
  differences,
  relabelled,
  leftOutFields,
  comparison: { leftOut },
}: RunComparison): Block {
  const { prompts, model, labels } = differences;
  const failed = [before, after].map(({ summary }) => summary.failed);
  const left = leftOut
    ? ` Only documents with the same label in both runs${relabelled ? ", in some field at least," : ""} are compared, which leaves out ${leftOut}.`
    : "";
  return {
    list: [
      `Prompts: ${prompts.join("; ") || "the same"}.`,
      model ? ["Model: ", literal(model)] : "Model: the same.",
      [
        `Labels: ${labels ?? "the same"}.${left}`,
        ...(leftOutFields ? [" Most labels have changed in some field, so only extraction is compared"] : []),
        ...(leftOutFields?.length ? [", without ", ...someOf(leftOutFields)] : []),
        leftOutFields ? "." : "",
        relabelled && !leftOutFields
          ? ` In ${counted(relabelled, "document")}, only the unchanged fields are compared.`
          : "",
      ],
      ...(failed.some(Boolean) ? [`Failed documents: ${failed.join(" before, and ")} after.`] : []),
    ],
  };
}

export function comparisonReport(compared: RunComparison): Block[] {
  const { before, after, comparison } = compared;
  const documents = (title: string, changes: Comparison["worse"]): Block[] => {
    const rows = changes
      .slice(0, SHOWN_DOCUMENTS)
      .map(({ file, fields, ...scores }) => [
        literal(file),
        someOf(fields, 4),
        score(scores.before),
        score(scores.after),
      ]);
    const more = changes.length > rows.length ? ` (${rows.length} of ${changes.length})` : "";
    return rows.length ? [{ header: [title + more, "fields", "before", "after"], rows, left: 2 }] : [];
  };
  const head: Block[] = [
    { paragraph: ["From ", literal(before.id), " to ", literal(after.id)] },
    differencesList(compared),
  ];
  if (!comparison.documents)
    return [
      ...head,
      { paragraph: "The two runs have no labelled document in common, so there is nothing to compare." },
    ];
  return [
    { paragraph: movedText(comparison) },
    ...changeTables(comparison),
    ...expenseTable(before, after),
    ...head,
    ...documents("worse", comparison.worse),
    ...documents("better", comparison.better),
  ];
}

export function checkVerdict({ compared, regressions }: RunCheck): Block[] {
  const found = regressions.map(({ message, files }) => [
    literal(message),
    ...(files.length ? [". Documents: ", ...someOf(files)] : []),
  ]);
  return [
    {
      heading: regressions.length
        ? "Regression"
        : compared?.comparison.documents === 0
          ? "Not checked"
          : "No regression",
    },
    { list: found },
    compared
      ? differencesList(compared)
      : { paragraph: "There is no earlier good run on the default branch to compare with." },
  ];
}

export function checkReport(check: RunCheck): Block[] {
  return check.compared
    ? [...checkVerdict(check).slice(0, -1), ...comparisonReport(check.compared)]
    : checkVerdict(check);
}
