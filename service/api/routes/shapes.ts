import { OpenAPIHono, z } from "@hono/zod-openapi";

export const errorSchema = z.object({ error: z.string() });

/** A record's values, by field. Their shape is the dataset's own. */
export const valuesShape = z.record(z.string(), z.unknown());

export function json<T extends z.ZodType>(description: string, schema: T) {
  return { description, content: { "application/json": { schema } } };
}

export const refusal = (description: string) => json(description, errorSchema);

/** A set of routes whose bad requests are answered like every other error. */
export function routes(): OpenAPIHono {
  return new OpenAPIHono({
    defaultHook: (result, context) =>
      result.success
        ? undefined
        : context.json(
            {
              error: result.error.issues
                .map(({ path, message }) => `${path.join(".") || "The request"}: ${message}`)
                .join("; "),
            },
            400,
          ),
  });
}

/** One file or several under one name of a multipart form. */
export const filesShape = z
  .custom<File | File[]>(
    (value) => [value].flat().every((part) => part instanceof File),
    "attach one or more files under this name",
  )
  .openapi({ type: "array", items: { type: "string", format: "binary" } });

export function uploadsOf(files: File | File[] = []) {
  return Promise.all(
    [files].flat().map(async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) })),
  );
}
