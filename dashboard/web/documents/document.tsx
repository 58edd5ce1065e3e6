import { useMemo, useState } from "preact/hooks";
import type { DocumentScore } from "../../../evaluators/summary/document-score.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import { own } from "../../../pipeline/base/own.ts";
import type { Catalog } from "../../views/catalog.ts";
import type { DocumentView } from "../../views/document.ts";
import { engineName, kindOf, mainScore, moment, score, scoreNames, whole } from "../base/format.ts";
import { useKeys } from "../base/keys.ts";
import { link, type Params, replace } from "../base/route.ts";
import { IS_LIVE } from "../base/site.ts";
import { loadDocument, loadRun, type PageSource } from "../data/source.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { Switch } from "../parts/controls.tsx";
import { Icon } from "../parts/icon.tsx";
import { Card, Empty, Heading, Table, When } from "../parts/layout.tsx";
import { StatusBadge } from "../parts/marks.tsx";
import { PageViewer } from "../parts/page-viewer.tsx";
import { isFaulty, ListRows, SingleValues } from "./cells.tsx";
import { NoSuchRun } from "./documents.tsx";
import { listed } from "./listing.ts";
import { arrange, cellId } from "./paired-rows.ts";
import { Findings, Trace } from "./trace.tsx";

function Question({ document: { question, cells } }: { document: DocumentView }) {
  return (
    <Card title="Question">
      <ul class="passages">
        <li class="reason">{question}</li>
        {cells.map(({ field, reason }) => reason && <li key={field}>{reason}</li>)}
      </ul>
    </Card>
  );
}

function WithValues({ document, pages }: { document: DocumentView; pages: PageSource }) {
  const { cells } = document;
  const { single, lists } = useMemo(() => arrange(cells), [cells]);
  const [selected, onSelect] = useState<string | null>(null);
  const highlights = cells.flatMap((cell) =>
    cell.source ? { ...cell.source, id: cellId(cell), isFaulty: isFaulty(cell) } : [],
  );
  return (
    <div class="columns beside-page">
      {document.question === null ? (
        <PageViewer source={pages} highlights={highlights} selected={selected} onSelect={onSelect} />
      ) : (
        <Question document={document} />
      )}
      <div class="stack">
        {single.length > 0 && <SingleValues cells={single} selected={selected} onSelect={onSelect} />}
        {lists.map((list) => (
          <ListRows key={list.name} list={list} selected={selected} onSelect={onSelect} />
        ))}
        <Findings document={document} />
        {(document.question === null || document.calls.length > 0) && <Trace document={document} />}
      </div>
    </div>
  );
}

/** All that a document's scores tell. */
function WithoutValues({ run, scored }: { run: Run; scored: DocumentScore }) {
  const counts = Object.entries(scored.counts);
  return (
    <div class="columns">
      {IS_LIVE ? (
        <Empty title="This document's values are not here" command={`pawl eval ${run.dataset}`}>
          The run came from the history branch, which carries only scores, or the document was erased.
        </Empty>
      ) : (
        <Empty title="This report does not hold the document's values" command="pawl report --out DIR --values">
          That adds the documents of each dataset's latest runs. <code>pawl serve</code> shows those of every run.
        </Empty>
      )}
      {counts.length > 0 && (
        <Card title="Cells">
          <Table headers={["Field", "#Correct", "#Wrong", "#Missed", "#Invented"]}>
            {counts.map(([field, tally]) => (
              <tr key={field}>
                <th scope="row">{field}</th>
                {tally.map((count, outcome) => (
                  <td key={outcome} class={count ? "figure" : "figure note"}>
                    {count ? Number(count.toFixed(1)) : "·"}
                  </td>
                ))}
              </tr>
            ))}
          </Table>
        </Card>
      )}
    </div>
  );
}

function RunDocument({ run, file, params }: { run: Run; file: string; params: Params }) {
  // The document is asked for first, since a large run's scores take longer and only add to the heading.
  const values = useLoaded(`${run.id} ${file}`, () => loadDocument(run.id, file));
  const loadedRun = useLoaded(run.id, () => loadRun(run.id));
  const scores = loadedRun.state === "ready" ? loadedRun.data.scores : null;
  const { a, b, find, field, status } = params;
  const order = useMemo(() => listed(scores ?? [], mainScore(run), params), [scores, find, field, status]);
  const position = order.findIndex((one) => one.file === file);
  const scored = scores?.find((one) => one.file === file);
  const stepTo = (other: DocumentScore | undefined) =>
    other && (() => replace("document", { ...params, file: other.file }));
  const [previous, next] = [stepTo(order[position - 1]), stepTo(order[position + 1])];
  useKeys({ p: previous, n: next });
  const back =
    a && b ? link("compare", { dataset: run.dataset, a, b }) : link("documents", { ...params, file: undefined });
  const note = (
    <>
      <a href={back}>{a && b ? "Compare" : run.dataset}</a> · {kindOf(run)} of {moment(run.createdAt)} ·{" "}
      {engineName(run)}
      {scored && ` · ${scored.split} split`}
    </>
  );
  return (
    <>
      <Heading title={file} note={note}>
        {scored && <StatusBadge status={scored.status} />}
        {scored && (
          <ul class="legend">
            {scoreNames(run).map((name) => (
              <li key={name}>
                {name} <b>{score(own(scored.scores, name))}</b>
              </li>
            ))}
          </ul>
        )}
        {a && b && (
          <Switch
            label="Side"
            value={run.id}
            onChange={(id) => replace("document", { ...params, run: id })}
            choices={[
              [a, "before"],
              [b, "after"],
            ]}
          />
        )}
        <span class="controls">
          <button type="button" disabled={!previous} onClick={previous} title="Previous (P)" aria-keyshortcuts="p">
            <Icon name="left" label="Previous document" />
          </button>
          {position >= 0 && (
            <span class="note">
              {whole(position + 1)} of {whole(order.length)}
            </span>
          )}
          <button type="button" disabled={!next} onClick={next} title="Next (N)" aria-keyshortcuts="n">
            <Icon name="right" label="Next document" />
          </button>
        </span>
      </Heading>
      <When loaded={values}>
        {(found) =>
          found ? (
            <WithValues key={found.pages.key} {...found} />
          ) : (
            <When loaded={loadedRun}>
              {() =>
                scored ? <WithoutValues run={run} scored={scored} /> : <Empty title="This run has no such document" />
              }
            </When>
          )
        }
      </When>
    </>
  );
}

export function Document({ catalog, params }: { catalog: Catalog; params: Params }) {
  const run = catalog.datasets.flatMap(({ runs }) => runs).find(({ id }) => id === params.run);
  if (!run) return <NoSuchRun id={params.run ?? ""} />;
  return <RunDocument run={run} file={params.file ?? ""} params={{ ...params, dataset: run.dataset }} />;
}
