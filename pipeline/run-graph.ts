import type { BaseCallbackHandler } from "@langchain/core/callbacks/base";
import { type BaseCheckpointSaver, Command, isInterrupted, MemorySaver } from "@langchain/langgraph";
import { memoize } from "./cache.ts";
import { detached } from "./detached.ts";
import { documentGraph } from "./graph.ts";
import { type Decision, NODES, type NodeName, type Step } from "./result.ts";
import { sparseCheckpoints } from "./sparse-checkpoints.ts";
import type { Job, State } from "./state.ts";
import type { TablePlan } from "./tables/plan.ts";

export interface GraphOptions {
  checkpointer?: () => Promise<BaseCheckpointSaver>;
  /** The tracers for one document's run. */
  callbacks?: () => Promise<BaseCallbackHandler[]>;
}

const graphFor = memoize(documentGraph as (checkpointer: BaseCheckpointSaver) => ReturnType<typeof documentGraph>);
const sparseFor = memoize(sparseCheckpoints);
const bareGraph = documentGraph();

export function graphRunner(options: GraphOptions) {
  return {
    run: (
      seed: Pick<State, "file" | "sha256" | "target">,
      job: Job,
      thread: string,
      start?: { from: NodeName; steps: readonly Step[] },
    ) =>
      detached(async (): Promise<{ state: State; waiting: boolean }> => {
        const blank: State = {
          ...seed,
          feedback: [],
          status: "accepted",
          problems: [],
          answers: [],
          reading: null,
          failure: null,
          tables: {},
        };
        const config = {
          context: { job },
          configurable: { thread_id: thread },
          callbacks: await options.callbacks?.(),
          metadata: { sha256: seed.sha256 },
        };
        if (start) return { state: await replay(blank, start.from, start.steps, config), waiting: false };
        if (!options.checkpointer) return { state: await bareGraph.invoke(blank, config), waiting: false };
        const checkpointer = sparseFor(await options.checkpointer());

        // A run that was killed between two replies goes on from there, with the feedback that it had.
        const saved = (await checkpointer.getTuple(config))?.checkpoint.channel_values.feedback;
        const resumes = Array.isArray(saved) && saved.length > 0;
        const state = await graphFor(checkpointer).invoke(resumes ? null : blank, config);
        const waiting = isInterrupted(state);
        if (!waiting) await checkpointer.deleteThread(thread);
        return { state, waiting };
      }),
  };
}

async function replay(
  blank: State,
  from: NodeName,
  steps: readonly Step[],
  config: { context: { job: Job } },
): Promise<State> {
  const before = steps.filter(({ node }) => NODES.indexOf(node) < NODES.indexOf(from));
  const last = before.at(-1);
  if (!last) return bareGraph.invoke(blank, config);
  const graph = documentGraph(new MemorySaver());
  // Today's fields and rules apply wherever the caller has named them.
  const state = Object.assign(
    { ...blank },
    ...before.map((step) => step.output),
    blank.target ? { target: blank.target } : {},
  );
  await graph.updateState(config, state, last.node);
  return graph.invoke(null, config);
}

/** Gives a waiting document a person's decision. Returns null if it waits at no checkpoint. */
export async function resumeReview(
  checkpointer: BaseCheckpointSaver,
  thread: string,
  decision: Decision,
  plan: TablePlan,
) {
  const graph = graphFor(checkpointer);
  const steps: Step[] = [];
  const unreachable = () => Promise.reject(new Error("A reviewed document is not read again"));
  const job: Job = {
    document: unreachable,
    classify: unreachable,
    inferTarget: unreachable,
    extract: unreachable,
    plan: async () => plan,
    minConfidence: 0,
    reviewing: true,
    onStep: (step) => void steps.push(step),
  };
  const config = { context: { job }, configurable: { thread_id: thread } };
  const saved = await graph.getState(config);
  if (!saved.createdAt) return null;
  // If the process died after the graph had finished, its last state is the answer.
  const state: State = saved.next.length
    ? await graph.invoke(saved.next.includes("review") ? new Command({ resume: decision }) : null, config)
    : saved.values;
  return { state, steps };
}
