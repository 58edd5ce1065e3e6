import { OpenAIClient } from "@langchain/openai";
import { z } from "zod";
import { clientOptions } from "./client-options.ts";
import { BadReply } from "./completion.ts";
import type { Send } from "./request.ts";
import type { Connection } from "./settings.ts";

const embeddedSchema = z.object({
  data: z.array(z.object({ index: z.number(), embedding: z.array(z.number()) })),
  usage: z.object({ prompt_tokens: z.number() }).nullish(),
});

/** Embeds each text of a request. Its reply is JSON, so it shares the cache, the budget and the retries of a chat. */
export async function connect(connection: Connection): Promise<Send> {
  const { model } = connection;
  const client = new OpenAIClient(await clientOptions(connection));
  return async ({ parts }, signal) => {
    const input = parts.flatMap((part) => (part.type === "text" ? part.text : []));
    const { data: reply } = embeddedSchema.safeParse(
      await client.embeddings.create({ model, input, encoding_format: "float" }, { signal }),
    );
    if (reply?.data.length !== input.length)
      throw new BadReply("server-error", "the server's reply is not one embedding for each text.");
    const vectors = reply.data.toSorted((a, b) => a.index - b.index).map(({ embedding }) => embedding);
    return {
      text: JSON.stringify({ vectors }),
      tokens: reply.usage ? { prompt_tokens: reply.usage.prompt_tokens, completion_tokens: 0 } : null,
    };
  };
}
