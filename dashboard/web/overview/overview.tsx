import type { Catalog } from "../../views/catalog.ts";
import { counted } from "../base/format.ts";
import { Heading, Notice } from "../parts/layout.tsx";
import { Next } from "../parts/next.tsx";
import { DatasetCard } from "./dataset-card.tsx";

import { hasRegressed } from "./trend.ts";

export function Overview({ catalog }: { catalog: Catalog }) {
  const datasets = catalog.datasets
    .filter(({ runs }) => runs.some(({ kind }) => kind !== "candidate"))
    .sort((a, b) => Number(hasRegressed(b.runs)) - Number(hasRegressed(a.runs)));
  const problems = catalog.problems.map((problem) => <Notice key={problem}>{problem}</Notice>);
  if (!datasets.length) {
    return (
      <>
        {problems}
        <Next alone />
      </>
    );
  }
  const runs = datasets.reduce((sum, dataset) => sum + dataset.runs.length, 0);
  const unscored = catalog.declared.filter((name) => !datasets.some((dataset) => dataset.name === name));
  return (
    <>
      <Heading title="Overview" note={`${counted(datasets.length, "dataset")} · ${counted(runs, "run")}`}>
        <ul class="legend" aria-label="Legend">
          <li>
            <span class="swatch" /> 95% interval
          </li>
          <li>
            <b>P</b> prompt, <b>M</b> model or <b>L</b> labels changed
          </li>
          <li>
            <span class="triangle" /> regression
          </li>
        </ul>
      </Heading>
      {problems}
      <Next />
      {datasets.map((dataset) => (
        <DatasetCard key={dataset.name} dataset={dataset} />
      ))}
      {unscored.length > 0 && (
        <p class="note">
          No run yet of {unscored.join(", ")}. Make one with <code>pawl eval {unscored[0]}</code>.
        </p>
      )}
    </>
  );
}
