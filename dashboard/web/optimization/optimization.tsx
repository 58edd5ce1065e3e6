import { useMemo } from "preact/hooks";
import { usageText } from "../../../harness/text/figures.ts";
import type { Improvement } from "../../../optimizer/gate/improvement.ts";
import { groupBy } from "../../../pipeline/base/group-by.ts";
import type { Catalog } from "../../views/catalog.ts";
import { counted, engineName, moment } from "../base/format.ts";
import { link, type Params } from "../base/route.ts";
import { IS_LIVE } from "../base/site.ts";
import { loadSearch } from "../data/source.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { chooseDataset, DatasetSelect } from "../parts/choose-dataset.tsx";
import { Empty, Heading, Notice, useFirst, When } from "../parts/layout.tsx";
import { Guards, PullRequest, VerdictBadge } from "../parts/marks.tsx";
import { Candidates } from "./candidates.tsx";
import { Edits } from "./edits.tsx";

function Search({ search }: { search: Improvement }) {
  const { dataset, runs, ruling: testResult, pullRequest, changed } = search;
  const byPrompt = useMemo(() => [...groupBy(search.attempts, ({ prompt }) => prompt)], [search]);
  return (
    <div class="stack">
      <section class="card test-result" aria-label="Verdict">
        <p class="eyebrow">
          <VerdictBadge verdict={search.verdict} />
          {engineName(search)} · {usageText(search.usage)}
          <span class="controls">
            {runs && (
              <a class="button" href={link("compare", { dataset, a: runs.baseline, b: runs.candidate })}>
                Compare with the baseline
              </a>
            )}
            {IS_LIVE && search.offer && (
              <a class="button" href={link("settle", { dataset })}>
                Settle it
              </a>
            )}
            {pullRequest && <PullRequest url={pullRequest} />}
          </span>
        </p>
        <p class="reason">{search.reason}</p>
        {testResult && <Guards guards={testResult.guards} />}
        {changed.length > 0 && (
          <p class="note">
            Changed {changed.join(", ")}.{!pullRequest && " No pull request was opened."}
          </p>
        )}
      </section>
      {search.stoppedBy && <Notice>The search ended early, at its limit of {search.stoppedBy}.</Notice>}
      {search.note && <Notice>{search.note}</Notice>}
      {[...groupBy(search.edits ?? [], ({ prompt }) => prompt)].map(([prompt, edits]) => (
        <Edits key={prompt} prompt={prompt} edits={edits} />
      ))}
      {byPrompt.map(([prompt, attempts]) => (
        <Candidates key={prompt} prompt={prompt} attempts={attempts} winners={search.winners} />
      ))}
    </div>
  );
}

function LoadedSearch({ id }: { id: string }) {
  return <When loaded={useLoaded(id, () => loadSearch(id))}>{(search) => <Search key={id} search={search} />}</When>;
}

export function Optimization({ catalog, params }: { catalog: Catalog; params: Params }) {
  const dataset = chooseDataset(catalog, params.dataset, ({ searches }) => searches.at(-1)?.createdAt);
  const searches = dataset?.searches.toReversed() ?? [];
  const [shown, more] = useFirst(searches, 30);
  const chosen = params.search ? searches.find(({ id }) => id === params.search) : searches[0];
  const name = dataset?.name ?? params.dataset ?? catalog.declared[0] ?? "DATASET";
  return (
    <>
      {dataset && (
        <Heading title="Optimization" note={`${counted(searches.length, "run")} of the optimizer`}>
          <DatasetSelect catalog={catalog} view="optimization" value={name} />
        </Heading>
      )}
      {chosen ? (
        <div class="columns with-list">
          <nav class="card picker" aria-label="Searches">
            {shown.map(({ id, createdAt, verdict }) => (
              <a
                key={id}
                class="spread"
                href={link("optimization", { dataset: name, search: id })}
                aria-current={id === chosen.id}
              >
                {moment(createdAt)} <VerdictBadge verdict={verdict} />
              </a>
            ))}
            {more}
          </nav>
          <LoadedSearch id={chosen.id} />
        </div>
      ) : (
        <Empty
          title={params.search ? "There is no such search here" : "No search yet"}
          command={`pawl improve ${name}`}
        >
          Every edit that it tries appears here, with why it was kept or undone.
        </Empty>
      )}
    </>
  );
}
