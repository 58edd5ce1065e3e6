import { useState } from "preact/hooks";
import { versionLabel } from "../../../harness/prompts/compared-texts.ts";
import { closestTo, differences } from "../../../harness/runs/differences.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import { own } from "../../../pipeline/base/own.ts";
import { day, score, scoreNames } from "../base/format.ts";
import { link } from "../base/route.ts";
import { Switch } from "../parts/controls.tsx";
import { Icon } from "../parts/icon.tsx";
import { Card, Scroll } from "../parts/layout.tsx";
import { toneOf } from "../parts/marks.tsx";
import type { Version } from "./sides.ts";

type Figure = (run: Run) => number | null | undefined;

const MOST_VERSIONS = 12;

function GridRow({ name, runs, figure }: { name: string; runs: Run[]; figure: Figure }) {
  return (
    <tr>
      <th scope="row">{name}</th>
      {runs.map((run, index) => {
        const left = runs[index - 1];
        const [now, then] = [figure(run), left && figure(left)];
        const tone = typeof now === "number" && typeof then === "number" ? toneOf(now - then) : "plain";
        return (
          <td key={index} style={{ "--share": `${(now ?? 0) * 100}%` }}>
            {score(now)}
            <span class={tone}>
              {tone !== "plain" && (
                <Icon name={tone === "good" ? "up" : "down"} label={tone === "good" ? "up" : "down"} />
              )}
            </span>
          </td>
        );
      })}
    </tr>
  );
}

/** Each version shows the scores of its run that is most like `like`, so that the columns can be read across. */
export function VersionGrid({ versions, like, first }: { versions: Version[]; like: Run; first?: string }) {
  const scored = versions.filter(({ runs }) => runs.length);
  const names = [...new Set(scored.map(({ name }) => name))];
  const [name, setName] = useState(first ?? names[0]);
  const [showsAll, setShowsAll] = useState(false);
  const all = scored.filter((version) => version.name === name);
  const columns = all.slice(showsAll ? 0 : -MOST_VERSIONS).flatMap((version) => {
    const run = closestTo(like, version.runs);
    return run ? { version, run, isUnlike: differences(run, like).some(({ kind }) => kind !== "prompt") } : [];
  });
  if (!name || !columns.length) return null;
  const runs = columns.map(({ run }) => run);
  const fields = [...new Set(runs.flatMap(({ summary }) => Object.keys(summary.fields)))];
  const tools = (
    <>
      {all.length > columns.length && (
        <button type="button" onClick={() => setShowsAll(true)}>
          Show all {all.length}
        </button>
      )}
      {names.length > 1 && (
        <Switch label="Prompt" value={name} onChange={setName} choices={names.map((one) => [one, one])} />
      )}
    </>
  );
  const note = columns.some(({ isUnlike }) => isUnlike)
    ? "F1; * was scored on other labels, or by another engine"
    : "F1";
  return (
    <Card title="Fields by version" note={note} tools={tools}>
      <Scroll>
        <table class="grid">
          <thead>
            <tr>
              <td />
              {columns.map(({ version, run, isUnlike }) => (
                <th key={version.id} scope="col" title={version.change}>
                  <a href={link("documents", { dataset: run.dataset, run: run.id })}>
                    {versionLabel(version)}
                    {isUnlike && "*"}
                  </a>
                  <span class="note">{version.state === "earlier" ? day(run.createdAt) : version.state}</span>
                </th>
              ))}
            </tr>
          </thead>
          <tbody class="totals">
            {scoreNames(like).map((one) => (
              <GridRow key={one} name={one} runs={runs} figure={({ summary }) => own(summary.scores, one)} />
            ))}
          </tbody>
          <tbody>
            {fields.map((one) => (
              <GridRow key={one} name={one} runs={runs} figure={({ summary }) => own(summary.fields, one)?.f1} />
            ))}
          </tbody>
        </table>
      </Scroll>
    </Card>
  );
}
