import { type BaseCheckpointSaver, Command, isInterrupted, MemorySaver } from "@langchain/langgraph";
import { detached } from "../base/graph-context.ts";
import { memoize, once } from "../base/memo.ts";
import type { Call } from "../base/usage.ts";
import type { Loaded } from "../read/input.ts";
import type { TablePlan } from "../tables/plan.ts";
import type { Batch } from "./batch.ts";
import { isBetweenReplies, resumableOnly } from "./checkpoints.ts";
import { documentGraph } from "./graph.ts";
import type { Decision, NodeName, Step } from "./result.ts";
import { NODES } from "./result.ts";
import type { Context, State } from "./state.ts";

/** Where a replay starts, and the steps of the run that it takes the rest from. */
export interface Replay {
  from: NodeName;
  steps: readonly Step[];
}

interface GraphRun {
  state: State;
  steps: Step[];
  calls: Call[];
  /** The checkpoint at which it waits for a person, if it does. */
  thread: string | null;
}

const resumableGraph = memoize((checkpointer: BaseCheckpointSaver) => documentGraph(resumableOnly(checkpointer)));
const plainGraph = documentGraph();

function initialState({ setup, fixedTarget }: Batch, { file, sha256 }: Loaded): State {
  return {
    file,
    sha256,
    waitsForReview: setup.reviewing ?? false,
    target: fixedTarget,
    feedback: [],
    status: "accepted",
    problems: [],
    answers: [],
    reading: null,
    failure: null,
    trace: undefined,
    tables: {},
  };
}

/** Runs one document through the graph. Its checkpoints are kept only while it waits for a person. */
export function runGraph(batch: Batch, loaded: Loaded, replay?: Replay): Promise<GraphRun> {
  return detached(async () => {
    const { setup } = batch;
    const [steps, calls]: [Step[], Call[]] = [[], []];
    const context: Context = {
      document: {
        ...loaded,
        batch,
        read: once(() => setup.read(loaded, { allowsBlankScan: setup.engine.readsScans })),
        onCall: (call) => void calls.push(call),
      },
      planFor: batch.planFor,
      onStep: (step) => void steps.push(step),
    };
    const thread = batch.keys.thread(loaded.file, loaded.sha256);
    const config = {
      context,
      durability: "sync" as const,
      configurable: { thread_id: thread },
      callbacks: await setup.callbacks?.(),
      metadata: { sha256: loaded.sha256 },
    };
    const checkpointer = replay ? undefined : await setup.checkpointer?.();
    const graph = replay ? documentGraph(new MemorySaver()) : checkpointer ? resumableGraph(checkpointer) : plainGraph;

    const initial = initialState(batch, loaded);
    const earlier = replay?.steps.filter(({ node }) => NODES.indexOf(node) < NODES.indexOf(replay.from)) ?? [];
    const last = earlier.at(-1);
    if (last) await graph.updateState(config, stateAfter(initial, earlier), last.node);
    // A run that was killed between two replies goes on from there, with the feedback that it had.
    const resumes = last !== undefined || isBetweenReplies(await checkpointer?.get(config));

    const state = await graph.invoke(resumes ? null : initial, config);
    if (isInterrupted(state)) return { state, steps, calls, thread };
    await checkpointer?.deleteThread(thread);
    return { state, steps, calls, thread: null };
  });
}

/** Today's fields and rules apply wherever the caller has named them. */
function stateAfter(initial: State, steps: readonly Step[]): State {
  const { target } = initial;
  return Object.assign({ ...initial }, ...steps.map(({ output }) => output), target ? { target } : {});
}

/** Gives a waiting document a person's decision. Returns null if it waits at no checkpoint. */
export async function resumeReview(
  checkpointer: BaseCheckpointSaver,
  thread: string,
  decision: Decision,
  plan: TablePlan,
): Promise<Pick<GraphRun, "state" | "steps"> | null> {
  const graph = documentGraph(checkpointer);
  const steps: Step[] = [];
  const context: Context = {
    document: null,
    planFor: async () => ({ plan, findings: [] }),
    onStep: (step) => void steps.push(step),
  };
  const config = { context, configurable: { thread_id: thread } };
  const saved = await graph.getState(config);
  if (!saved.createdAt) return null;
  // If the process died after the graph had finished, its last state is the result.
  const state: State = saved.next.length
    ? await graph.invoke(saved.next.includes("review") ? new Command({ resume: decision }) : null, config)
    : saved.values;
  return { state, steps };
}
