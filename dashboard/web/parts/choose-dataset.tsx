import type { Catalog, DatasetEntry } from "../../views/catalog.ts";
import { go, type View } from "../base/route.ts";
import { options, Select } from "./controls.tsx";

/** The dataset that is asked for, or else the one whose `timeOf` is the latest. */
export function chooseDataset(
  { datasets }: Catalog,
  name: string | undefined,
  timeOf: (dataset: DatasetEntry) => string | undefined,
): DatasetEntry | undefined {
  if (name) return datasets.find((dataset) => dataset.name === name);
  return datasets.toSorted((a, b) => (timeOf(a) ?? "").localeCompare(timeOf(b) ?? "")).at(-1);
}

export function DatasetSelect({ catalog, view, value }: { catalog: Catalog; view: View; value: string }) {
  return (
    <Select label="Dataset" value={value} onChange={(dataset) => go(view, { dataset })}>
      {options(catalog.datasets.map(({ name }) => name))}
    </Select>
  );
}
