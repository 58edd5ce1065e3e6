import { z } from "zod";
import { fieldsSchema } from "./fields.ts";

export const COMMON_SECTION = "common";

const sectionSchema = z.object({
  name: z.string(),
  description: z.string(),
});

/** The fields of a batch. Each top-level field of an inferred schema belongs to one section. */
export const schemaSchema = z.object({ fields: fieldsSchema, sections: z.array(sectionSchema) });
export type Schema = z.infer<typeof schemaSchema>;
