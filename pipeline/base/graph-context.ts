import { AsyncLocalStorage } from "node:async_hooks";
import type { RunnableConfig } from "@langchain/core/runnables";
import { AsyncLocalStorageProviderSingleton as contexts } from "@langchain/core/singletons";

/**
 * Lets a tracer or an interrupt find the node that it is called from. That slows every promise in the process, so the
 * graphs import `@langchain/langgraph/web`, which leaves it off until this is called.
 */
export function trackContexts(): void {
  contexts.initializeGlobalInstance(new AsyncLocalStorage());
}

export function inContext<T>(config: RunnableConfig, run: () => Promise<T>): Promise<T> {
  trackContexts();
  return contexts.runWithConfig(config, run);
}

/** Run from a node of the improvement graph, a graph would otherwise be taken for its subgraph and share its checkpoints. */
export function detached<T>(run: () => Promise<T>): Promise<T> {
  return contexts.getInstance().run(undefined, run);
}
