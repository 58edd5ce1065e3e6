import { useMemo } from "preact/hooks";
import type { DocumentScore } from "../../../evaluators/summary/document-score.ts";
import { versionLabel } from "../../../harness/prompts/compared-texts.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import { own } from "../../../pipeline/base/own.ts";
import type { Catalog } from "../../views/catalog.ts";
import {
  counted,
  engineName,
  intervalOf,
  mainScore,
  percent,
  runName,
  score,
  scoreNames,
  splitName,
  whole,
} from "../base/format.ts";
import { go, link, type Params, replace } from "../base/route.ts";
import { loadRun } from "../data/source.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { chooseDataset, DatasetSelect } from "../parts/choose-dataset.tsx";
import { Select, Switch } from "../parts/controls.tsx";
import { Card, Empty, Heading, Notice, Table, useFirst, When } from "../parts/layout.tsx";
import { Bar, StatusBadge, Tile } from "../parts/marks.tsx";
import { faultyFields, listed } from "./listing.ts";

const STATUSES = ["accepted", "review", "failed"].map((status): [string, string] => [status, status]);

function Summary({ run }: { run: Run }) {
  const { scores, intervals, documentsRight, reviewRate, acceptedErrorRate, cells } = run.summary;
  return (
    <section class="card tiles" aria-label="Scores">
      {scoreNames(run).map((name) => (
        <Tile key={name} label={name} value={score(own(scores, name))}>
          <p class="note">{intervalOf(own(intervals, name))}</p>
        </Tile>
      ))}
      {documentsRight !== null && (
        <Tile label="wholly right" value={percent(documentsRight)}>
          <p class="note">{counted(cells.wrong + cells.missed + cells.invented, "faulty cell")}</p>
        </Tile>
      )}
      <Tile label="sent to review" value={percent(reviewRate)}>
        {acceptedErrorRate !== null && <p class="note">{percent(acceptedErrorRate)} of the rest have an error</p>}
      </Tile>
    </section>
  );
}

function Fields({ run, params }: { run: Run; params: Params }) {
  return (
    <Card title="Fields" note="choose one to list its mistakes">
      <Table headers={["Field", "#Precision", "#Recall", "#F1", ""]}>
        {Object.entries(run.summary.fields).map(([name, { precision, recall, f1 }]) => {
          const isChosen = name === params.field;
          const toggle = () => replace("documents", { ...params, field: isChosen ? undefined : name });
          return (
            <tr key={name} class={isChosen ? "selected" : undefined}>
              <th scope="row">
                <button type="button" class="bare" aria-pressed={isChosen} onClick={toggle}>
                  {name}
                </button>
              </th>
              <td class="figure note">{score(precision)}</td>
              <td class="figure note">{score(recall)}</td>
              <td class="figure">{score(f1)}</td>
              <td>
                <Bar value={f1} />
              </td>
            </tr>
          );
        })}
      </Table>
    </Card>
  );
}

function List({ run, scores, params }: { run: Run; scores: DocumentScore[]; params: Params }) {
  const { find, field, status } = params;
  const all = useMemo(() => listed(scores, mainScore(run), params), [scores, find, field, status]);
  const [shown, more] = useFirst(all, 50);
  const names = scoreNames(run);
  const tools = (
    <>
      <input
        type="search"
        aria-label="Find a document"
        placeholder="Find by name"
        defaultValue={find}
        onInput={(event) => replace("documents", { ...params, find: event.currentTarget.value })}
      />
      <Switch
        label="Status"
        value={status ?? ""}
        onChange={(chosen) => replace("documents", { ...params, status: chosen })}
        choices={[["", "all"], ...STATUSES]}
      />
    </>
  );
  return (
    <Card
      title="Documents"
      note={`${whole(all.length)}${field ? ` with a mistake in ${field}` : ""}, worst first`}
      tools={tools}
    >
      {all.length ? (
        <Table headers={["Document", "Status", "Mistakes in", ...names.map((name) => `#${name}`)]}>
          {shown.map((one) => {
            const faults = one.failure ?? faultyFields(one).join(", ");
            return (
              <tr key={one.file}>
                <td class="name">
                  <a title={one.file} href={link("document", { ...params, file: one.file })}>
                    {one.file}
                  </a>
                </td>
                <td>
                  <StatusBadge status={one.status} />
                </td>
                <td class="clipped note" title={faults}>
                  {faults}
                </td>
                {names.map((name) => (
                  <td key={name} class="figure">
                    {score(own(one.scores, name))}
                  </td>
                ))}
              </tr>
            );
          })}
        </Table>
      ) : (
        <p class="nothing">No document matches.</p>
      )}
      {more}
    </Card>
  );
}

function RunDocuments({ run, params }: { run: Run; params: Params }) {
  const loaded = useLoaded(run.id, () => loadRun(run.id));
  const hasFields = Object.keys(run.summary.fields).length > 0;
  return (
    <>
      {run.check?.regressions.map((message) => (
        <Notice key={message} tone="bad">
          Regression: {message}.
        </Notice>
      ))}
      <Summary run={run} />
      <div class={hasFields ? "columns narrow-first" : undefined}>
        {hasFields && <Fields run={run} params={params} />}
        <When loaded={loaded}>{({ scores }) => <List run={run} scores={scores} params={params} />}</When>
      </div>
    </>
  );
}

export function NoSuchRun({ id }: { id: string }) {
  return (
    <Empty title={`There is no run ${id} here`} command="pawl history pull">
      Fetch the runs that were made elsewhere.
    </Empty>
  );
}

/** One run: its scores, its fields, and the way to each of its documents. */
export function Documents({ catalog, params }: { catalog: Catalog; params: Params }) {
  const dataset = chooseDataset(catalog, params.dataset, ({ runs }) => runs.at(-1)?.createdAt);
  const runs = dataset?.runs ?? [];
  const run = params.run ? runs.find(({ id }) => id === params.run) : runs.findLast(({ kind }) => kind !== "candidate");
  if (!run && params.run) return <NoSuchRun id={params.run} />;
  if (!run) {
    return (
      <Empty title="No documents have been scored" command={`pawl eval ${params.dataset ?? ""}`.trim()}>
        Each document of a run opens here, with its label beside the output.
      </Empty>
    );
  }
  const prompts = Object.entries(run.prompts).map(([name, version]) => `${name} ${versionLabel(version)}`);
  return (
    <>
      <Heading title="Documents" note={[engineName(run), splitName(run.split), ...prompts].join(" · ")}>
        <DatasetSelect catalog={catalog} view="documents" value={run.dataset} />
        <Select label="Run" value={run.id} onChange={(id) => go("documents", { dataset: run.dataset, run: id })}>
          {runs.toReversed().map((one) => (
            <option key={one.id} value={one.id}>
              {runName(one)}
            </option>
          ))}
        </Select>
      </Heading>
      <RunDocuments key={run.id} run={run} params={{ ...params, dataset: run.dataset, run: run.id }} />
    </>
  );
}
