import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { compareCells } from "../../evaluators/extraction/cells.ts";
import { contentHash } from "../../harness/datasets/dataset.ts";
import type { Definition } from "../../harness/datasets/definition.ts";
import { placeDocument } from "../../harness/datasets/document-files.ts";
import { labelsFolder } from "../../harness/datasets/label-mirror.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { changeLabels } from "../../harness/datasets/open-dataset.ts";
import { isSettledLine, SETTLED_ENDING, SETTLED_FOLDER } from "../../harness/datasets/settled-labels.ts";
import { addedLabels } from "../../harness/datasets/write-label.ts";
import { writeAtomic } from "../../harness/files/files.ts";
import { fileCache } from "../../harness/runner/file-cache.ts";
import { readerFor } from "../../harness/runner/runner.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { own } from "../../pipeline/base/own.ts";
import { occurrencesOf } from "../../pipeline/locate/locate.ts";
import { parseDocument } from "../../pipeline/locate/parsed-document.ts";
import type { Input } from "../../pipeline/read/input.ts";
import { load } from "../../pipeline/read/input.ts";
import { readAll } from "../../pipeline/read/sample.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import type { Value } from "../../pipeline/records/record.ts";
import { valueSchema } from "../../pipeline/records/record.ts";
import { parseValue } from "../../pipeline/values/parse.ts";
import type { Question } from "./questions.ts";
import type { Answer, Drawn, Settlement } from "./settlement.ts";
import {
  copyOf,
  latestAnswers,
  listDrawn,
  listSettlements,
  reopened,
  saveAnswer,
  saveSettlement,
} from "./settlement.ts";
/** Without a `value`, neither option is right. A line may be a question with its value added, but has no other keys. */
export const givenAnswerSchema = z.strictObject({
  id: z.string(),
  value: valueSchema.optional(),
  ...Object.fromEntries(["file", "field", "row", "options"].map((key) => [key, z.unknown().optional()])),
});
export type GivenAnswer = z.infer<typeof givenAnswerSchema>;

function choiceOf(
  { fields, locale }: Definition,
  question: Question,
  { value }: GivenAnswer,
): Pick<Answer, "choice" | "value"> {
  if (value === undefined) return { choice: null };
  const options = question.options.map((option) => option.value);
  const field = leavesOf(fields).find(({ name }) => name === question.field)?.field;
  const typed = field && value !== null && typeof value !== "object" ? parseValue(field, value, locale) : undefined;
  const isSame = (option: Value) =>
    field &&
    typed !== undefined &&
    compareCells({ field }, { values: { field: option } }, { field: typed }).every(
      ({ outcome }) => outcome === "correct",
    );
  const exact = options.findIndex((option) => isDeepStrictEqual(option, value));
  const choice = exact < 0 && options.filter(isSame).length === 1 ? options.findIndex(isSame) : exact;
  return choice < 0 ? { choice: null, value: typed ?? value } : { choice, value: options[choice] };
}

/** What the answers say of whole fields. A third value must be printed, or a remark like "neither" would become a label. */
async function labelOf(
  workspace: Workspace,
  { fields, locale }: Definition,
  copy: Input,
  questions: readonly Question[],
  answers: ReadonlyMap<string, Answer>,
) {
  const fieldOf = new Map(questions.map(({ id, field }) => [id, field]));
  const byTime = [...answers.values()].sort((a, b) => a.at.localeCompare(b.at));
  const latest = new Map(byTime.map((answer) => [fieldOf.get(answer.question), answer]));
  const values: [string, Value][] = [];
  for (const name of new Set(fieldOf.values())) {
    const [field, { choice, value } = {}] = [own(fields, name), latest.get(name)];
    if (!field || field.type === "list" || field.type === "object" || value === undefined) continue;
    const [document] = choice === null ? await readAll([copy], readerFor(workspace, fileCache(workspace))) : [];
    const isPrinted =
      document && typeof value !== "object" && occurrencesOf(parseDocument(document, locale), field, value).length > 0;
    if (choice !== null || isPrinted) values.push([name, value]);
  }
  return Object.fromEntries(values);
}

/** Makes a partial train label of a document's answers. One that has been labelled otherwise meanwhile is left alone. */
async function writeLabel(workspace: Workspace, dataset: Dataset, settlement: Settlement, drawn: Drawn): Promise<void> {
  const copy = copyOf(workspace, settlement, drawn);
  const asked = listDrawn(workspace, settlement).flatMap((one) => (one.sha256 === drawn.sha256 ? one.questions : []));
  const values = await labelOf(workspace, dataset, copy, asked, latestAnswers(workspace, settlement));
  const loaded = await load(copy);
  const labelled = dataset.documents.find(({ path }) => contentHash(path, loaded.bytes.length) === drawn.sha256);
  const hasValues = Object.keys(values).length > 0;
  if (!labelled && !hasValues) return;
  const file = labelled?.file ?? (await placeDocument(workspace, dataset, SETTLED_FOLDER, loaded));
  const { path, text } = addedLabels(labelsFolder(dataset));
  const lines = text.split("\n").slice(0, -1);
  const others = lines.filter((line) => !(line.startsWith(`{"file":${JSON.stringify(file)},`) && isSettledLine(line)));
  if (labelled && (labelled.corrected || others.length === lines.length)) return;
  const line = JSON.stringify({ file, values }).slice(0, -1) + SETTLED_ENDING;
  writeAtomic(path, [...others, ...(hasValues ? [line] : []), ""].join("\n"), { durable: true });
}

/** Stores answers, none if any is to an unknown question, and gives the settlement that the last one belongs to. */
export async function recordAnswers(
  workspace: Workspace,
  definition: Definition,
  given: readonly GivenAnswer[],
  by: string,
): Promise<Settlement | undefined> {
  const asked = new Map(
    listSettlements(workspace, definition.name).flatMap((settlement) =>
      listDrawn(workspace, settlement).flatMap((drawn) =>
        drawn.questions.map((question) => [question.id, { settlement, drawn, question }] as const),
      ),
    ),
  );
  const answers = [...new Map(given.map((answer) => [answer.id, answer])).values()].map((answer) => {
    const found = asked.get(answer.id.trim());
    if (found) return { ...found, answer };
    throw new SetupError(
      `There is no question "${answer.id}" about ${definition.name}, so no answer was taken. See the open ones with: pawl settle ${definition.name}`,
    );
  });
  const at = new Date().toISOString();
  for (const { settlement, drawn, question, answer } of answers)
    saveAnswer(workspace, settlement, drawn, {
      question: question.id,
      ...choiceOf(definition, question, answer),
      by,
      at,
    });
  // A verdict that has changed no prompt can still be corrected.
  for (const settlement of new Set(answers.map(({ settlement }) => settlement)))
    if (settlement.publication?.changed.length === 0) saveSettlement(workspace, reopened(settlement));
  for (const [drawn, [first]] of groupBy(answers, ({ drawn }) => drawn))
    if (first)
      await changeLabels(workspace, definition, (dataset) => writeLabel(workspace, dataset, first.settlement, drawn));
  return listSettlements(workspace, definition.name).find(({ id }) => id === answers.at(-1)?.settlement.id);
}
