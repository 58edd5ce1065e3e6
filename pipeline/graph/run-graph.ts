import type { BaseCallbackHandler } from "@langchain/core/callbacks/base";
import type { RunnableConfig } from "@langchain/core/runnables";
import { type BaseCheckpointSaver, Command, END, isInterrupted } from "@langchain/langgraph/web";
import { detached } from "../base/graph-context.ts";
import { memoize } from "../base/memo.ts";
import type { TablePlan } from "../tables/plan.ts";
import { documentGraph, nextAfter } from "./graph.ts";
import { type Decision, NODES, type NodeName, type Step } from "./result.ts";
import type { Context, Job, Move, State } from "./state.ts";

export interface GraphOptions {
  checkpointer?: () => Promise<BaseCheckpointSaver>;
  /** The tracers for one document's run. */
  callbacks?: () => Promise<BaseCallbackHandler[]>;
}

type Seed = Pick<State, "file" | "sha256" | "target">;
type Config = Pick<RunnableConfig, "configurable" | "callbacks" | "metadata"> & { context: Context };

export interface Start {
  from: NodeName;
  steps: readonly Step[];
}

const graphFor = memoize((checkpointer: BaseCheckpointSaver) => documentGraph(checkpointer));
const bareGraph = documentGraph();

const always = () => true;

/** Runs without checkpoints until the end, or until `stopsAt` a move, and gives the last move. */
async function runFrom(
  goto: NodeName,
  update: State,
  config: Config,
  stopsAt?: (move: Move) => boolean,
): Promise<Move> {
  let last: Move = { from: goto, to: goto, state: update };
  const allows = (move: Move) => {
    last = move;
    return !stopsAt?.(move);
  };
  // Naming the first node spares LangGraph its step for START, and only a tracer needs each state streamed.
  const streamMode = config.callbacks ? "values" : "custom";
  await bareGraph.invoke(new Command({ update, goto }), {
    ...config,
    streamMode,
    context: { ...config.context, allows },
  });
  return last;
}

function blankState(seed: Seed): State {
  return {
    ...seed,
    feedback: [],
    status: "accepted",
    problems: [],
    answers: [],
    reading: null,
    failure: null,
    tables: {},
  };
}

/** Runs one document's graph. `waiting` says that it stands at a checkpoint until a person decides. */
export function runGraph(options: GraphOptions, seed: Seed, job: Job, thread: string, start?: Start) {
  return detached(async (): Promise<{ state: State; waiting: boolean }> => {
    const blank = blankState(seed);
    const config = {
      context: { job, allows: always },
      configurable: { thread_id: thread },
      callbacks: await options.callbacks?.(),
      metadata: { sha256: seed.sha256 },
    };
    const state = start
      ? await replay(blank, start, config)
      : options.checkpointer
        ? await runResumably(await options.checkpointer(), blank, thread, config)
        : (await runFrom("read", blank, config)).state;
    return { state, waiting: isInterrupted(state) };
  });
}

/**
 * A document can only be taken up again after a refused reply or at a review. Most never get there, and storing each
 * of their steps costs more than the steps do, so a document comes under the checkpointer only then.
 */
async function runResumably(checkpointer: BaseCheckpointSaver, blank: State, thread: string, config: Config) {
  const finish = async (input: State | Command<never, State, NodeName> | null): Promise<State> => {
    const state = await graphFor(checkpointer).invoke(input, config);
    if (!isInterrupted(state)) await checkpointer.deleteThread(thread);
    return state;
  };
  const saved = await checkpointer.getTuple(config);
  const feedback = saved?.checkpoint.channel_values.feedback;
  // A run that was killed between two replies goes on from there, with the feedback that it had.
  if (Array.isArray(feedback) && feedback.length) return finish(null);
  // A traced document stays one run, and so one trace.
  if (saved || config.callbacks) return finish(blank);
  const isResumable = ({ from, to }: Move) => to === "review" || to === from;
  const { to, state } = await runFrom("read", blank, config, isResumable);
  return to === END ? state : finish(new Command({ update: state, goto: to }));
}

async function replay(blank: State, { from, steps }: Start, config: Config): Promise<State> {
  const before = steps.filter(({ node }) => NODES.indexOf(node) < NODES.indexOf(from));
  const last = before.at(-1);
  if (!last) return (await runFrom("read", blank, config)).state;
  // Today's fields and rules apply wherever the caller has named them.
  const state: State = Object.assign(
    { ...blank },
    ...before.map((step) => step.output),
    blank.target ? { target: blank.target } : {},
  );
  const goto = nextAfter(last.node, state, config.context.job);
  return goto === END ? state : (await runFrom(goto, state, config)).state;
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
  const config = { context: { job, allows: always }, configurable: { thread_id: thread } };
  const saved = await graph.getState(config);
  if (!saved.createdAt) return null;
  // If the process died after the graph had finished, its last state is the answer.
  const state: State = saved.next.length
    ? await graph.invoke(saved.next.includes("review") ? new Command({ resume: decision }) : null, config)
    : saved.values;
  return { state, steps };
}
