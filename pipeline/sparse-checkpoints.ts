import type { BaseCheckpointSaver } from "@langchain/langgraph";

/** A document can only be taken up again after a refused reply or at a review. */
function mayResume(channel: string, value: unknown): boolean {
  return channel === "feedback" ? Array.isArray(value) && value.length > 0 : channel === "status" && value === "review";
}

/**
 * Stores a thread's checkpoints only from the first that could be resumed. Most documents never get there, and storing
 * each of their steps costs more than the steps do.
 */
export function sparseCheckpoints(saver: BaseCheckpointSaver): BaseCheckpointSaver {
  const stored = new Set<unknown>();
  const isStored = (thread: unknown, values: [string, unknown][]) => {
    if (values.some(([channel, value]) => mayResume(channel, value))) stored.add(thread);
    return stored.has(thread);
  };
  const sparse: Pick<BaseCheckpointSaver, "getTuple" | "put" | "putWrites" | "deleteThread"> = {
    async getTuple(config) {
      const saved = await saver.getTuple(config);
      if (saved) stored.add(config.configurable?.thread_id);
      return saved;
    },
    // Every channel counts as new, since the checkpoint that last changed it may not have been stored.
    put: async (config, checkpoint, metadata) =>
      isStored(config.configurable?.thread_id, Object.entries(checkpoint.channel_values))
        ? saver.put(config, checkpoint, metadata, checkpoint.channel_versions)
        : { configurable: { ...config.configurable, checkpoint_id: checkpoint.id } },
    async putWrites(config, writes, task) {
      if (isStored(config.configurable?.thread_id, writes)) await saver.putWrites(config, writes, task);
    },
    async deleteThread(thread) {
      if (stored.delete(thread)) await saver.deleteThread(thread);
    },
  };
  return Object.assign(Object.create(saver), sparse);
}
