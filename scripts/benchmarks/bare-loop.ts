// The baseline for Pawl's overhead: sends recorded requests again through ChatOpenAI.
import { readFileSync } from "node:fs";
import { ChatOpenAI, type ChatOpenAICallOptions } from "@langchain/openai";
import pMap from "p-map";

interface Recorded {
  messages: { role: string; content: string }[];
  response_format: ChatOpenAICallOptions["response_format"];
}

const [path = "", concurrency, mode] = process.argv.slice(1);
const requests: Recorded[] = readFileSync(path, "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

const chat = new ChatOpenAI({ model: "stand-in", maxRetries: 0 });
const send = async ({ messages, response_format }: Recorded) => (await chat.invoke(messages, { response_format })).text;

/** The same call, as the middle one of five nodes that do nothing else. */
async function throughGraph(): Promise<typeof send> {
  const { Annotation, START, StateGraph } = await import("@langchain/langgraph");
  const pass = () => ({});
  const graph = new StateGraph(Annotation.Root({ request: Annotation<Recorded>, reply: Annotation<string> }))
    .addSequence({
      read: pass,
      classify: pass,
      extract: async ({ request }) => ({ reply: await send(request) }),
      validate: pass,
      write: pass,
    })
    .addEdge(START, "read")
    .compile();
  return async (request) => (await graph.invoke({ request })).reply;
}

await pMap(requests, mode === "graph" ? await throughGraph() : send, { concurrency: Number(concurrency) });
