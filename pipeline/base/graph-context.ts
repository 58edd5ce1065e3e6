import { AsyncLocalStorageProviderSingleton } from "@langchain/core/singletons";

/** Run from a node of the improvement graph, a graph would otherwise be taken for its subgraph and share its checkpoints. */
export function detached<T>(run: () => Promise<T>): Promise<T> {
  return AsyncLocalStorageProviderSingleton.getInstance().run(undefined, run);
}
