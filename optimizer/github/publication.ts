import { z } from "zod";
import type { Text } from "../../harness/text/blocks.ts";
import { literal } from "../../harness/text/blocks.ts";
import { someOf } from "../../harness/text/figures.ts";

export const publicationSchema = z.object({
  changed: z.array(z.string()),
  pullRequest: z.string().nullable(),
  note: z.string().nullable(),
});
export type Publication = z.infer<typeof publicationSchema>;

export const unpublished = (note: string | null): Publication => ({ changed: [], pullRequest: null, note });

export function publicationLines({ changed, pullRequest, note }: Publication): Text[] {
  const outcome = pullRequest
    ? ["Pull request: ", literal(pullRequest)]
    : changed.length
      ? ["Wrote ", ...someOf(changed)]
      : "No prompt was changed.";
  return note ? [outcome, note] : [outcome];
}
