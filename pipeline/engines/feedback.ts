import { ModelError } from "../base/errors.ts";

/** How many replies a model gets to give a valid one. */
export const MAX_REPLIES = 3;

export function mayAskAgain(error: unknown, feedback: readonly string[]): error is ModelError {
  return error instanceof ModelError && error.kind === "invalid-reply" && feedback.length + 1 < MAX_REPLIES;
}

/** Asks again with the fault as feedback. For calls that serve a whole batch; a document's own go round the graph. */
export async function withFeedback<T>(ask: (feedback: string[]) => Promise<T>, feedback: string[] = []): Promise<T> {
  try {
    return await ask(feedback);
  } catch (error) {
    if (!mayAskAgain(error, feedback)) throw error;
    return withFeedback(ask, [...feedback, error.message]);
  }
}
