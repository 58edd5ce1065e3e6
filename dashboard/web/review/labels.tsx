import { useState } from "preact/hooks";
import { counted } from "../../../harness/text/figures.ts";
import type { LabelEntry, LabelView } from "../../views/labels.ts";
import type { Params } from "../base/route.ts";
import { go, link, replace } from "../base/route.ts";
import { getJson, postJson } from "../data/server.ts";
import { servedPages } from "../data/source.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { options, Select } from "../parts/controls.tsx";
import { Heading, When } from "../parts/layout.tsx";
import { Next } from "../parts/next.tsx";
import type { QueueNavigation } from "./decision-bar.tsx";
import { DocumentEditor } from "./editors.tsx";
import { Queue } from "./queue.tsx";

function Label({ dataset, file, ...moves }: QueueNavigation & { dataset: string; file: string }) {
  const [path, query] = [`labels/${encodeURIComponent(dataset)}`, `?${new URLSearchParams({ file })}`];
  const loaded = useLoaded(path + query, () => getJson<LabelView>(`ui/${path}/label${query}`));
  const content = (item: LabelView) => (
    <DocumentEditor
      key={path + query}
      {...moves}
      item={item}
      purpose="label"
      pages={servedPages(path, query)}
      post={(body) => postJson(`ui/${path}/label`, { ...body, file, version: item.version })}
    />
  );
  return <When loaded={loaded}>{content}</When>;
}

function LabelsOf({ dataset, datasets, params }: { dataset: string; datasets: string[]; params: Params }) {
  const [saved, setSaved] = useState<string[]>([]);
  const loaded = useLoaded(
    dataset,
    () => getJson<LabelEntry[]>(`ui/labels/${encodeURIComponent(dataset)}`),
    saved.length,
  );
  const content = (entries: LabelEntry[]) => {
    const position = Math.max(
      0,
      entries.findIndex(({ file }) => file === params.file),
    );
    const [previous, current, next] = [entries[position - 1], entries[position], entries[position + 1]];
    const open = (entry: LabelEntry | undefined) => entry && (() => replace("labels", { dataset, file: entry.file }));
    const doubted = entries.filter(({ doubts }) => doubts.length).length;
    const items = entries.map(({ file, group, split, doubts }) => ({
      file,
      href: link("labels", { dataset, file }),
      note: [doubts.length ? "looks wrong" : "", split, group].filter(Boolean).join(" · "),
    }));
    return (
      <>
        <Heading
          title="Labels"
          note={`${counted(entries.length, "label")}${doubted ? `, of which ${doubted} may be wrong` : ""}`}
        >
          <p class="note" role="status">
            {saved.length > 0 && `${saved.at(-1)} was saved.`}
          </p>
          {datasets.length > 1 && (
            <Select label="Dataset" value={dataset} onChange={(name) => go("labels", { dataset: name })}>
              {options(datasets)}
            </Select>
          )}
        </Heading>
        {current ? (
          <div class="columns with-list">
            <Queue label="Labels" items={items} position={position} />
            <Label
              key={saved.length}
              dataset={dataset}
              file={current.file}
              onDecided={() => {
                setSaved([...saved, current.file]);
                open(next ?? current)?.();
              }}
              onNext={open(next)}
              onPrevious={open(previous)}
            />
          </div>
        ) : (
          <Next alone />
        )}
      </>
    );
  };
  return <When loaded={loaded}>{content}</When>;
}

/** A dataset's saved labels, each of which can be opened and mended. */
export function Labels({ params }: { params: Params }) {
  const loaded = useLoaded("datasets", () => getJson<string[]>("ui/datasets"));
  const content = (datasets: string[]) => {
    const dataset = datasets.find((name) => name === params.dataset) ?? datasets[0];
    return dataset ? <LabelsOf dataset={dataset} datasets={datasets} params={params} /> : <Next alone />;
  };
  return <When loaded={loaded}>{content}</When>;
}
