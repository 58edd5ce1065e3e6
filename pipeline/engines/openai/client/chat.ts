import type { BaseCallbackHandler } from "@langchain/core/callbacks/base";
import { type AIMessageChunk, HumanMessage, SystemMessage } from "@langchain/core/messages";
import { AsyncLocalStorageProviderSingleton } from "@langchain/core/singletons";
import { ChatOpenAICompletions, type OpenAIClient } from "@langchain/openai";
import { clientOptions } from "./client-options.ts";
import { checkCompletion, type Tokens } from "./faults.ts";
import { type Connection, PROVIDERS } from "./settings.ts";

export type Part = { type: "text"; text: string } | { type: "image_url"; image_url: { url: string } };

export interface ChatRequest {
  purpose: string;
  /** The stable part. It goes first, so that the provider can cache it. */
  system: string;
  parts: Part[];
  schema: Record<string, unknown>;
}

/** Makes exactly one request and looks at the reply as it came. The stock method would retry, and parse it lossily. */
class SingleTryChat extends ChatOpenAICompletions {
  override async completionWithRetry(
    request: OpenAIClient.Chat.ChatCompletionCreateParams,
    options?: OpenAIClient.RequestOptions,
  ) {
    const requestOptions = this._getClientOptions(options);
    const completion = await this.client.chat.completions.create({ ...request, stream: false }, requestOptions);
    checkCompletion(completion);
    return completion as never;
  }
}

export interface Reply {
  text: string;
  /** Null if the server does not count them. */
  tokens: Tokens | null;
}

export type Send = (request: ChatRequest, signal: AbortSignal) => Promise<Reply>;

export async function connect(
  connection: Connection,
  withTemperature: boolean,
  callbacks?: () => Promise<BaseCallbackHandler[]>,
): Promise<Send> {
  const { settings, model } = connection;
  const { apiKey, maxRetries, timeout, ...configuration } = await clientOptions(connection);
  const chat = new SingleTryChat({
    model,
    apiKey,
    maxRetries,
    // Inside a graph LangChain may otherwise stream, which downloads tokenizer data.
    disableStreaming: true,
    timeout,
    temperature: withTemperature ? settings.temperature : undefined,
    configuration,
    // OpenRouter would otherwise pick providers that ignore the schema.
    modelKwargs: settings.provider === "openrouter" ? { provider: { require_parameters: true } } : undefined,
  });
  // LangChain chooses the limit's name by the model's, but it is the server that decides.
  const params = chat.invocationParams.bind(chat);
  chat.invocationParams = (...args) => ({
    ...params(...args),
    [PROVIDERS[settings.provider].tokenLimitName]: settings.maxTokens,
  });

  return async ({ purpose, system, parts, schema }, signal) => {
    const strict = settings.output === "schema";
    const instructions = strict
      ? system
      : `${system}\n\nReply with one JSON object that fits this JSON Schema:\n${JSON.stringify(schema)}`;
    const content = parts.every((part) => part.type === "text") ? parts.map((part) => part.text).join("\n\n") : parts;
    // Inside a graph the call inherits its node's tracers.
    const isInGraph = Boolean(AsyncLocalStorageProviderSingleton.getRunnableConfig()?.callbacks);
    const reply: AIMessageChunk = await chat.invoke([new SystemMessage(instructions), new HumanMessage({ content })], {
      signal,
      runName: purpose,
      ...(callbacks && !isInGraph ? { callbacks: await callbacks() } : {}),
      response_format: strict
        ? { type: "json_schema", json_schema: { name: purpose, strict: true, schema } }
        : { type: "json_object" },
    });
    const usage = reply.usage_metadata;
    const tokens = usage?.input_tokens
      ? {
          prompt_tokens: usage.input_tokens,
          completion_tokens: usage.output_tokens ?? 0,
          prompt_tokens_details: { cached_tokens: usage.input_token_details?.cache_read },
        }
      : null;
    return { text: reply.text, tokens };
  };
}
