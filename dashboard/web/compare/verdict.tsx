import { ALPHA } from "../../../evaluators/statistics/statistics.ts";
import { isSharedScore } from "../../../evaluators/summary/comparison.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import type { SearchEntry } from "../../views/catalog.ts";
import { cost, duration, moment, NONE, pText, score } from "../base/format.ts";
import { link } from "../base/route.ts";
import { loadSearch } from "../data/source.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { Icon } from "../parts/icon.tsx";
import { Badge, Delta, Guards, PullRequest, Tile, toneOf, VerdictBadge } from "../parts/marks.tsx";
import { intervalText } from "./field-changes.tsx";
import type { Movement } from "./use-changes.ts";

function TestResult({ gate, after }: { gate: SearchEntry; after: Run }) {
  const search = useLoaded(gate.id, () => loadSearch(gate.id));
  const guards = search.state === "ready" ? search.data.ruling?.guards : undefined;
  return (
    <div class="test-result">
      <p class="eyebrow">
        <VerdictBadge verdict={gate.verdict} />
        <a href={link("optimization", { dataset: after.dataset, search: gate.id })}>
          The gate, {moment(gate.createdAt)}
        </a>
        {gate.runs?.candidate !== after.id && "judged these prompts in two other runs"}
        {gate.pullRequest && <PullRequest url={gate.pullRequest} />}
      </p>
      <p class="reason">{gate.reason}</p>
      {guards && <Guards guards={guards} />}
    </div>
  );
}

function readingOf({ name, before, after, tested }: Movement): string {
  if (toneOf(after - before) === "plain") return `There is no change: ${name} is ${score(after)} on both sides.`;
  const moved = `${name} went from ${score(before)} to ${score(after)}`;
  if (isSharedScore(name)) return `${moved}. All documents share that result, so one pair of runs cannot test it.`;
  const [noun, p] = after > before ? ["gain", tested?.pGain] : ["loss", tested?.pLoss];
  if (p === undefined) return `Testing the ${noun}: ${moved}.`;
  return `The ${noun} is ${p <= ALPHA ? "more than chance would give" : "within noise"}: ${moved} (${pText(p)}).`;
}

function Reading({ main, dataset }: { main: Movement | undefined; dataset: string }) {
  return (
    <div class="test-result">
      <p class="eyebrow">
        <Badge tone="plain">not judged by the gate</Badge>
      </p>
      <p class="reason">{main ? readingOf(main) : "These runs have no score in common."}</p>
      <p class="note">
        This is one paired test, with no guards. The gate rules on the candidates of <code>pawl improve {dataset}</code>
        .
      </p>
    </div>
  );
}

function Expense({ runs }: { runs: [Run, Run] }) {
  const [before, after] = runs.map((run) => run.cost?.mean);
  const [was, is] = runs.map(({ latency }) => duration(latency?.median));
  return (
    <Tile label="cost of a document" value={before && after !== undefined ? `× ${cost(after / before)}` : NONE}>
      <p>
        <span class="note">{cost(before)}</span> <Icon name="arrow" label="to" /> {cost(after)}
      </p>
      <p class="note" title="The median time for one document">
        {was} <Icon name="arrow" label="to" /> {is}
      </p>
    </Tile>
  );
}

export function Verdict({
  gate,
  runs,
  scores,
}: {
  gate: SearchEntry | undefined;
  runs: [Run, Run];
  scores: Movement[];
}) {
  const [, after] = runs;
  return (
    <section class="card verdict" aria-label="Verdict">
      {gate ? <TestResult gate={gate} after={after} /> : <Reading main={scores[0]} dataset={after.dataset} />}
      <div class="tiles">
        {scores.map((movement) => (
          <Tile key={movement.name} label={movement.name} value={<Delta value={movement.after - movement.before} />}>
            <p>
              <span class="note">{score(movement.before)}</span> <Icon name="arrow" label="to" />{" "}
              {score(movement.after)}
            </p>
            <p class="note" title="The 95% interval of the change" aria-busy={!movement.tested}>
              {isSharedScore(movement.name) ? "shared by the run" : intervalText(movement)}
            </p>
          </Tile>
        ))}
        {runs.some(({ model, latency }) => model && latency) && <Expense runs={runs} />}
      </div>
    </section>
  );
}
