import type { BaseCheckpointSaver, Checkpoint } from "@langchain/langgraph";

export function isBetweenReplies(checkpoint: Checkpoint | undefined): boolean {
  const feedback = checkpoint?.channel_values.feedback;
  return Array.isArray(feedback) && feedback.length > 0;
}

/**
 * The same saver, writing only the checkpoints that are ever resumed: after a refused reply, and before a
 * review. Writing all of them takes longer than the rest of the graph does. It needs `durability: "sync"`, so that
 * a checkpoint comes before its writes.
 */
export function resumableOnly(saver: BaseCheckpointSaver): BaseCheckpointSaver {
  const written = new Set<unknown>();
  const writing: Pick<BaseCheckpointSaver, "put" | "putWrites"> = {
    async put(config, checkpoint, metadata) {
      if (!isBetweenReplies(checkpoint) && checkpoint.channel_values.status !== "review")
        return { configurable: { ...config.configurable, checkpoint_id: checkpoint.id } };
      written.add(checkpoint.id);
      // PostgreSQL's saver stores only the channels that it is told are new, and the checkpoints before were skipped.
      return saver.put(config, checkpoint, metadata, checkpoint.channel_versions);
    },
    async putWrites(config, ...rest) {
      if (written.has(config.configurable?.checkpoint_id)) await saver.putWrites(config, ...rest);
    },
  };
  return Object.assign(Object.create(saver), writing);
}
