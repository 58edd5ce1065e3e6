import { existsSync } from "node:fs";
import { join } from "node:path";
import { DEFINITION_FILE, readDefinition } from "../../harness/datasets/definition.ts";
import { sensitiveNames } from "../../harness/datasets/privacy.ts";
import { readJson } from "../../harness/files/json-files.ts";
import type { PromptText } from "../../harness/prompts/compared-texts.ts";
import type { DocumentOutput } from "../../harness/runs/document-output.ts";
import { type Details, readDetails, readOutputs, readScores, type StoredRun } from "../../harness/runs/run-files.ts";
import { statePath, type Workspace } from "../../harness/workspace/workspace.ts";
import { improvementSchema } from "../../optimizer/gate/improvement.ts";
import { once } from "../../pipeline/base/memo.ts";
import { type Catalog, catalogOf } from "../views/catalog.ts";
import { originalOf, type PagesView, readOriginal } from "../views/pages.ts";
import { type RunView, runView } from "../views/run.ts";
import { maskedDocument, maskedPage, withoutWorkedExamples } from "./masking.ts";
import { PART_SIZE, type Part, partKey } from "./parts.ts";

/** A piece of the report's data, made only when it is written. */
export type Content = [key: string, make: () => unknown];

export interface ReportCatalog extends Catalog {
  /** The runs whose documents are in the report. */
  withValues: string[];
}

/** For each dataset. That is enough for a gate's two sides, with a run before and after them. */
const RUNS_WITH_VALUES = 4;

/** A field that has been marked sensitive since the run counts too. */
function sensitiveIn(workspace: Workspace, { run }: StoredRun, { folder, declared }: Details): Set<string> {
  const now = existsSync(join(folder, DEFINITION_FILE)) ? readDefinition(workspace, run.dataset, folder).fields : {};
  return new Set([...sensitiveNames(declared), ...sensitiveNames(now)]);
}

function documentParts(workspace: Workspace, stored: StoredRun, details: Details): Content[] {
  const sensitive = sensitiveIn(workspace, stored, details);
  const pagesOf = async (output: DocumentOutput): Promise<PagesView> => {
    if (sensitive.size) return { missing: "A report shows no page of a dataset that has sensitive fields." };
    const document = await readOriginal(workspace, await originalOf(workspace, details, output));
    return "missing" in document ? document : { pages: document.pages.map(maskedPage) };
  };
  const waiting = once(() => {
    const outputs = new Map(readOutputs(stored).map((output) => [output.file, output]));
    return readScores(stored).map(({ file }) => outputs.get(file));
  });
  // Parts are made in order. Each takes its outputs off the list, so that a written run holds no memory.
  const nextPart = async () => {
    const part: Part = [];
    for (const output of waiting().splice(0, PART_SIZE))
      part.push(output ? { document: maskedDocument(output, sensitive), pages: await pagesOf(output) } : null);
    return part;
  };
  const count = Math.ceil(stored.run.summary.documents / PART_SIZE);
  return Array.from({ length: count }, (_, index) => [partKey(stored.run.id, index * PART_SIZE), nextPart]);
}

function sharedText({ text, inherited, ...rest }: PromptText): PromptText {
  return { ...rest, text: withoutWorkedExamples(text), inherited: inherited && withoutWorkedExamples(inherited) };
}

function sharedRunView(stored: StoredRun): RunView {
  const { scores, prompts } = runView(stored);
  const texts = Object.entries(prompts).map(([name, text]) => [name, sharedText(text)]);
  return { scores, prompts: Object.fromEntries(texts) };
}

/** All the data of a report. The catalog comes last, so that it never names what is not there yet. */
export function reportContents(workspace: Workspace, values: boolean): { catalog: Catalog; contents: Content[] } {
  const catalog = catalogOf(workspace);
  const searchOf = (id: string) => readJson(statePath(workspace, "improvements", `${id}.json`), improvementSchema);
  const runsByDataset = catalog.datasets.map(({ runs }) =>
    runs.map((run) => ({ run, folder: statePath(workspace, "runs", run.id) })),
  );
  const hasOutputs = ({ folder }: StoredRun) => existsSync(join(folder, "outputs.jsonl"));
  const opened = (values ? runsByDataset : [])
    .flatMap((runs) => runs.filter(hasOutputs).slice(-RUNS_WITH_VALUES))
    .map((stored) => ({ stored, details: readDetails(stored) }))
    .flatMap(({ stored, details }) => (details ? { stored, details } : []));
  const shared: ReportCatalog = {
    datasets: catalog.datasets.map((dataset) => ({
      ...dataset,
      prompts: dataset.prompts.map((prompt) => ({ ...prompt, content: sharedText(prompt.content) })),
    })),
    declared: catalog.declared,
    // They may quote a prompt's line, and name this machine's folders.
    problems: [],
    withValues: opened.map(({ stored }) => stored.run.id),
  };
  const contents: Content[] = [
    ...runsByDataset.flat().map((stored): Content => [`runs/${stored.run.id}`, () => sharedRunView(stored)]),
    ...catalog.datasets
      .flatMap(({ searches }) => searches)
      .map(({ id }): Content => [`searches/${id}`, () => searchOf(id)]),
    ...opened.flatMap(({ stored, details }) => documentParts(workspace, stored, details)),
    ["catalog", () => shared],
  ];
  return { catalog, contents };
}
