import { type Block, literal, type Text } from "../../harness/text/blocks.ts";
import { counted, score, someOf, usageText } from "../../harness/text/figures.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import type { Usage } from "../../pipeline/base/usage.ts";
import type { Quality } from "./quality.ts";
import type { recordOf } from "./render.ts";

const STATUSES = ["accepted", "review", "failed"];

export function batchReport(
  records: ReturnType<typeof recordOf>[],
  quality: Quality,
  usage: Usage,
  engine: string,
  out: string,
): Block[] {
  const {
    csv,
    csvFindings,
    duplicateFields,
    deadFields: emptyFields,
    values,
    notInSource,
    modelJudgement: judged,
  } = quality;
  const kinds = groupBy(records, ({ dataset, error }) => dataset ?? (error ? "(not known)" : "(inferred schema)"));
  const facts: (Text | false | null)[] = [
    '"Accepted" means that no check found a fault. Only labels can show that the values are right: see pawl eval.',
    csv !== null &&
      csv < 1 && [`The tables do not hold all of the records (${score(csv)}). `, ...someOf(csvFindings, 3)],
    notInSource.length > 0 && `${notInSource.length} of ${counted(values, "value")} are not in their document.`,
    duplicateFields.length > 0 && [
      "Fields that repeat another: ",
      ...someOf(duplicateFields.map(({ field, repeats }) => `${field} (${repeats})`)),
    ],
    emptyFields.length > 0 && ["Fields that are always empty: ", ...someOf(emptyFields)],
    judged && [
      "A model's judgement, which is no measurement: ",
      literal(judged.model),
      ` gives ${score(judged.score)} on ${counted(judged.documents.length, "document")}.`,
    ],
    `It took ${usageText(usage)}.`,
    records.some(({ status }) => status === "review") && "See what waits for a person with: pawl review list",
  ];
  return [
    {
      heading: [`${counted(records.length, "document")} extracted to `, literal(out), ", engine ", literal(engine)],
    },
    {
      header: ["dataset", ...STATUSES],
      rows: [...kinds].map(([kind, members]) => [
        literal(kind),
        ...STATUSES.map((one) => String(members.filter(({ status }) => status === one).length)),
      ]),
    },
    { list: facts.filter((fact) => fact !== false && fact !== null) },
  ];
}
