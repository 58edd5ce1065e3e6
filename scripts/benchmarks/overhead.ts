import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformWithOxc } from "vite";
import { packagedPath } from "../../harness/files/installation.ts";
import { percentile } from "../../harness/runs/per-document.ts";
import type { Block } from "../../harness/text/blocks.ts";
import { measure, PAWL, ratioText, secondsText, withLetters } from "./measure.ts";
import { type StandIn, withStandIn } from "./stand-in-model.ts";

const CONCURRENCY = 16;
const ROUNDS = 5;
const EVAL = [PAWL, "eval", "--engine", "openai", "--concurrency", String(CONCURRENCY)];

const row = (what: string, seconds: number, against: string, baseline: number) => [
  what,
  against,
  secondsText(seconds),
  secondsText(baseline),
  ratioText(seconds, baseline),
];

async function quickest(args: string[]): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < 10; round++) times.push((await measure(process.cwd(), args)).seconds);
  return Math.min(...times);
}

/** From the first request to the start of the last, documents are waiting, so every slot should be in use. */
function slotsInUse(requests: StandIn["requests"]): number {
  const starts = requests.map(({ from }) => from);
  const [first, last] = [Math.min(...starts), Math.max(...starts)];
  return requests.reduce((sum, { from, to }) => sum + Math.min(to, last) - from, 0) / (CONCURRENCY * (last - first));
}

async function slowModel() {
  const documents = 640;
  return withStandIn(1000, ({ env, requests }) =>
    withLetters(documents, async (home) => {
      const { seconds } = await measure(home, EVAL, env);
      return {
        row: row(
          "640 documents, a model that takes 1 s",
          seconds,
          "the model's time for 640 calls",
          documents / CONCURRENCY,
        ),
        calls: requests.length,
        inUse: slotsInUse(requests),
      };
    }),
  );
}

/** One run of Pawl from nothing, one from its cache, and its requests again through each bare loop. */
function instantRound(bareLoop: string) {
  return withStandIn(0, ({ env, requests }) =>
    withLetters(1000, async (home) => {
      const cold = (await measure(home, EVAL, env)).seconds;
      const recorded = join(home, "requests.jsonl");
      writeFileSync(
        recorded,
        requests
          .splice(0)
          .map(({ body }) => body)
          .join("\n"),
      );
      const warm = (await measure(home, EVAL, env)).seconds;
      const cachedCalls = requests.length;
      const bare = async (mode: string) =>
        (
          await measure(
            packagedPath(),
            ["--input-type=module", "-e", bareLoop, recorded, String(CONCURRENCY), mode],
            env,
          )
        ).seconds;
      return { cold, warm, cachedCalls, graph: await bare("graph"), plain: await bare("plain") };
    }),
  );
}

async function instantModel() {
  // Compiled first, since a TypeScript loader would slow the baseline.
  const path = packagedPath("scripts", "benchmarks", "bare-loop.ts");
  const { code } = await transformWithOxc(readFileSync(path, "utf8"), path);
  const rounds: Awaited<ReturnType<typeof instantRound>>[] = [];
  while (rounds.length < ROUNDS) rounds.push(await instantRound(code));
  const median = (name: "cold" | "warm" | "graph" | "plain") =>
    percentile(
      rounds.map((round) => round[name]),
      0.5,
    );
  const rows = [
    row(
      "1,000 documents, an instant model",
      median("cold"),
      "the same calls through a five-node LangGraph",
      median("graph"),
    ),
    row("the same", median("cold"), "the same calls through ChatOpenAI alone", median("plain")),
    row("the same again, cached", median("warm"), "the first run", median("cold")),
  ];
  return {
    rows,
    ratios: rounds.map(({ cold, graph }) => ratioText(cold, graph)),
    cachedCalls: Math.max(...rounds.map(({ cachedCalls }) => cachedCalls)),
  };
}

export async function run(): Promise<Block[]> {
  const startUp = row(
    "pawl --help",
    await quickest([PAWL, "--help"]),
    "Node with nothing to do",
    await quickest(["-e", ""]),
  );
  const [slow, instant] = [await slowModel(), await instantModel()];
  return [
    { header: ["what", "against", "Pawl", "baseline", "ratio"], rows: [startUp, slow.row, ...instant.rows], left: 2 },
    {
      list: [
        `With the slow model Pawl made ${slow.calls} calls, the schema's and the plan's included, and ${(slow.inUse * 100).toFixed(1)}% of its slots were in use while documents waited.`,
        `The instant model's times are medians of ${ROUNDS} rounds. Against the graph, the rounds gave ${instant.ratios.join(", ")}.`,
        `The cached run made ${instant.cachedCalls} calls.`,
      ],
    },
  ];
}
