import { useEffect, useMemo, useState } from "preact/hooks";
import { versionLabel } from "../../../harness/prompts/compared-texts.ts";
import { closestPair } from "../../../harness/runs/differences.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import { groupBy } from "../../../pipeline/base/group-by.ts";
import type { Catalog, DatasetEntry } from "../../views/catalog.ts";
import { counted, engineName, runName, splitName } from "../base/format.ts";
import { go, type Params, replace } from "../base/route.ts";
import { loadRun } from "../data/source.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { chooseDataset, DatasetSelect } from "../parts/choose-dataset.tsx";
import { Select } from "../parts/controls.tsx";
import { Icon } from "../parts/icon.tsx";
import { Empty, Heading, When } from "../parts/layout.tsx";
import { Comparison } from "./comparison.tsx";
import { CostChart } from "./cost-chart.tsx";
import { PromptDiff } from "./prompt-diff.tsx";
import { defaultSides, type Side, sideOf, type Version, versionsOf } from "./sides.ts";
import { VersionGrid } from "./version-grid.tsx";

/** A year's runs take longer to list than the rest of the view takes to draw, so they come this much later. */
const LIST_AFTER_MS = 1500;
const FEW_RUNS = 10;

function sideOptions(runs: Run[], versions: Version[]) {
  const labelOf = (version: Version) =>
    [
      `${version.name} ${versionLabel(version)}`,
      !version.files && version.hash.slice(0, 6),
      version.state !== "earlier" && version.state,
    ]
      .filter(Boolean)
      .join(" · ");
  const groups = [...groupBy(versions, ({ name }) => name)].map(([name, members]) => ({
    label: `Versions of ${name}`,
    choices: members.map((version) => [version.id, labelOf(version)]),
  }));
  return [...groups, { label: "Runs", choices: runs.map((run) => [run.id, runName(run)]) }].map(
    ({ label, choices }) => (
      <optgroup key={label} label={label}>
        {choices.toReversed().map(([id, text]) => (
          <option key={id} value={id}>
            {text}
          </option>
        ))}
      </optgroup>
    ),
  );
}

function SideSelect({
  dataset,
  versions,
  side,
  ...select
}: {
  dataset: DatasetEntry;
  versions: Version[];
  side: Side | null | undefined;
  label: string;
  onChange: (id: string) => void;
}) {
  const [isWhole, setWhole] = useState(dataset.runs.length <= FEW_RUNS);
  useEffect(() => {
    const timer = setTimeout(() => setWhole(true), LIST_AFTER_MS);
    return () => clearTimeout(timer);
  }, []);
  const choices = useMemo(() => {
    const runs = dataset.runs.filter(
      ({ id }, index) => isWhole || id === side?.id || index >= dataset.runs.length - FEW_RUNS,
    );
    return sideOptions(runs, versions);
  }, [versions, isWhole || side?.id]);
  return (
    <Select {...select} value={side?.id ?? ""}>
      {choices}
    </Select>
  );
}

/** A version that has been written and never run has a diff, and no scores yet. */
function Unscored({ dataset, sides }: { dataset: DatasetEntry; sides: [Side, Side] }) {
  const textsOf = async ({ runs }: Side) => {
    const run = runs.at(-1);
    return run
      ? (await loadRun(run.id)).prompts
      : Object.fromEntries(dataset.prompts.map(({ name, content }) => [name, content]));
  };
  const texts = useLoaded(`${sides[0].id} ${sides[1].id}`, () => Promise.all([textsOf(sides[0]), textsOf(sides[1])]));
  const version = sides.find(({ runs }) => !runs.length)?.version;
  return (
    <div class="columns stretched">
      <When loaded={texts}>
        {([before, after]) => <PromptDiff before={before} after={after} first={version?.name} />}
      </When>
      <Empty
        title={`No run has used ${version?.name} ${version && versionLabel(version)}`}
        command={`pawl eval ${dataset.name}`}
      >
        Score it, and each field's change appears here.
      </Empty>
    </div>
  );
}

function Scored({ runs, ...props }: Omit<Parameters<typeof Comparison>[0], "loaded">) {
  const key = `${runs[0].id} ${runs[1].id}`;
  const loaded = useLoaded(key, () => Promise.all([loadRun(runs[0].id), loadRun(runs[1].id)]));
  return <When loaded={loaded}>{(both) => <Comparison key={key} {...props} runs={runs} loaded={both} />}</When>;
}

function describe([before, after]: [Run, Run]): string {
  const both = (say: (run: Run) => string) => [...new Set([say(before), say(after)])].join(" and ");
  const sizes = both(({ summary }) => counted(summary.documents, "document"));
  return `${both(engineName)} · ${both(({ split }) => splitName(split))} · ${sizes}`;
}

function DatasetComparison({ catalog, dataset, params }: { catalog: Catalog; dataset: DatasetEntry; params: Params }) {
  const versions = useMemo(() => versionsOf(dataset), [dataset]);
  const usual = useMemo(() => defaultSides(dataset, versions), [versions]);
  const ids = [params.a ?? usual?.[0], params.b ?? usual?.[1]];
  const [a, b] = ids.map((id) => (id ? sideOf(dataset, versions, id) : null));
  const runs = useMemo(() => (a && b ? closestPair(a.runs, b.runs) : undefined), [a?.id, b?.id, versions]);
  const here = { dataset: dataset.name, a: a?.id, b: b?.id };
  const prompt = b?.version?.name ?? a?.version?.name;
  const like = runs?.[1] ?? dataset.runs.at(-1);
  const content = () => {
    const unknown = ids.find((id, index) => id && ![a, b][index]);
    if (unknown) {
      return (
        <Empty title={`There is no run or version ${unknown} here`} command="pawl history pull">
          Choose another above, or fetch the runs that were made elsewhere.
        </Empty>
      );
    }
    if (!a || !b) {
      return (
        <Empty title="Nothing to compare yet" command={`pawl improve ${dataset.name}`}>
          It takes two runs. Search for a better prompt, or edit one and run <code>pawl eval</code> again.
        </Empty>
      );
    }
    if (!runs) return <Unscored dataset={dataset} sides={[a, b]} />;
    const onField = (field: string | undefined) => replace("compare", { ...here, field });
    return <Scored dataset={dataset} runs={runs} prompt={prompt} field={params.field} onField={onField} />;
  };
  return (
    <>
      <Heading title="Compare" note={runs && describe(runs)}>
        <DatasetSelect catalog={catalog} view="compare" value={dataset.name} />
        <SideSelect
          {...{ dataset, versions }}
          label="Before"
          side={a}
          onChange={(id) => go("compare", { ...here, a: id })}
        />
        <button type="button" class="quiet" title="Swap" onClick={() => go("compare", { ...here, a: b?.id, b: a?.id })}>
          <Icon name="swap" label="Swap the two sides" />
        </button>
        <SideSelect
          {...{ dataset, versions }}
          label="After"
          side={b}
          onChange={(id) => go("compare", { ...here, b: id })}
        />
      </Heading>
      {content()}
      {like && <CostChart runs={dataset.runs} like={like} />}
      {like && <VersionGrid key={prompt} versions={versions} like={like} first={prompt} />}
    </>
  );
}

export function Compare({ catalog, params }: { catalog: Catalog; params: Params }) {
  const dataset = chooseDataset(catalog, params.dataset, ({ runs }) => (runs.length > 1 ? runs.at(-1)?.createdAt : ""));
  if (dataset) return <DatasetComparison key={dataset.name} catalog={catalog} dataset={dataset} params={params} />;
  return (
    <Empty
      title="Nothing to compare yet"
      command={`pawl improve ${params.dataset ?? catalog.declared[0] ?? "DATASET"}`}
    >
      Search for a better prompt. Its diff appears here, beside what it did to each field.
    </Empty>
  );
}
