import { Runnable, type RunnableConfig } from "@langchain/core/runnables";
import type { Command, END } from "@langchain/langgraph/web";
import { inContext } from "../base/graph-context.ts";
import type { NodeName } from "./result.ts";
import type { Context, State, Update } from "./state.ts";

type Next = Command<never, Update, NodeName | typeof END>;
type Work = (state: State, context: Context) => Promise<Next>;

/**
 * A node of the document graph. LangGraph wraps a plain function in a context of its own, which takes longer than most
 * nodes do. Only a tracer and an interrupt look at that context, so here it is entered only for them.
 */
export class GraphStep extends Runnable<State, Next> {
  lc_namespace = ["pawl"];
  readonly #work: Work;

  constructor(name: NodeName, work: Work) {
    super();
    this.name = name;
    this.#work = work;
  }

  invoke(state: State, config: RunnableConfig & { context?: Context } = {}): Promise<Next> {
    const { context } = config;
    if (!context) throw new Error("The pipeline graph needs a job in its context");
    const work = () => this.#work(state, context);
    return config.callbacks || this.name === "review" ? inContext(config, work) : work();
  }
}
