import type { BaseCallbackHandler } from "@langchain/core/callbacks/base";
import { type AIMessageChunk, HumanMessage, SystemMessage } from "@langchain/core/messages";
import { AsyncLocalStorageProviderSingleton } from "@langchain/core/singletons";
import type { ChatOpenAICallOptions } from "@langchain/openai";
import { ChatOpenAICompletions, type OpenAIClient } from "@langchain/openai";
import { clientOptions } from "./client-options.ts";
import { readCompletion, tokensSchema } from "./completion.ts";
import type { ChatRequest, Send } from "./request.ts";
import { type Connection, PROVIDERS } from "./settings.ts";

interface CallOptions extends ChatOpenAICallOptions {
  /** Fields of the request's body, which go as they are. LangChain would choose some by the model's name. */
  body?: Record<string, unknown>;
}

function bodyFor(
  { settings }: Connection,
  { purpose, schema, features, replyTokens }: ChatRequest,
): Record<string, unknown> {
  const strict = { type: "json_schema", json_schema: { name: purpose, strict: true, schema } };
  return {
    temperature: features.has("temperature") ? settings.temperature : undefined,
    [PROVIDERS[settings.provider].tokenLimitName]: features.has("limit") ? replyTokens : settings.maxTokens,
    reasoning_effort: settings.reasoningEffort,
    // OpenRouter would otherwise pick providers that ignore the schema.
    ...(settings.provider === "openrouter" && { provider: { require_parameters: true } }),
    ...settings.body,
    response_format: features.has("schema") ? strict : features.has("json") ? { type: "json_object" } : undefined,
  };
}

export async function connect(connection: Connection, callbacks?: () => Promise<BaseCallbackHandler[]>): Promise<Send> {
  /** Makes exactly one request and looks at the reply as it came. The stock method would retry, and parse it lossily. */
  class SingleTryChat extends ChatOpenAICompletions<CallOptions> {
    override invocationParams(options?: this["ParsedCallOptions"]) {
      return { model: connection.model, ...options?.body };
    }

    override async completionWithRetry(
      request: OpenAIClient.Chat.ChatCompletionCreateParams,
      options?: OpenAIClient.RequestOptions,
    ) {
      const requestOptions = this._getClientOptions(options);
      const raw = await this.client.chat.completions.create({ ...request, stream: false }, requestOptions);
      const { text, tokens } = readCompletion(raw, connection);
      const usage = tokens && { ...tokens, total_tokens: tokens.prompt_tokens + tokens.completion_tokens };
      const choices = [{ index: 0, finish_reason: "stop", message: { role: "assistant", content: text } }];
      return { id: raw.id, model: raw.model, choices, usage } as never;
    }
  }

  const { apiKey, maxRetries, timeout, ...configuration } = await clientOptions(connection);
  // Inside a graph LangChain may otherwise stream, which downloads tokenizer data.
  const chat = new SingleTryChat({
    model: connection.model,
    apiKey,
    maxRetries,
    timeout,
    configuration,
    disableStreaming: true,
  });

  return async (request, signal) => {
    const { purpose, system, parts } = request;
    const content = parts.every((part) => part.type === "text") ? parts.map((part) => part.text).join("\n\n") : parts;
    // Inside a graph the call inherits its node's tracers.
    const isInGraph = Boolean(AsyncLocalStorageProviderSingleton.getRunnableConfig()?.callbacks);
    const reply: AIMessageChunk = await chat.invoke([new SystemMessage(system), new HumanMessage({ content })], {
      signal,
      runName: purpose,
      ...(callbacks && !isInGraph ? { callbacks: await callbacks() } : {}),
      body: bodyFor(connection, request),
    });
    const tokens = tokensSchema.safeParse(reply.response_metadata.usage).data;
    return { text: reply.text, tokens: tokens?.prompt_tokens ? tokens : null };
  };
}
