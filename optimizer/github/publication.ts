import { z } from "zod";

export const publicationSchema = z.object({
  changed: z.array(z.string()),
  pullRequest: z.string().nullable(),
  note: z.string().nullable(),
});
export type Publication = z.infer<typeof publicationSchema>;

export const unpublished = (note: string | null): Publication => ({ changed: [], pullRequest: null, note });
