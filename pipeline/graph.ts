import { type BaseCheckpointSaver, END, START, StateGraph } from "@langchain/langgraph";
import { z } from "zod";
import * as nodes from "./nodes.ts";
import { observe } from "./observe.ts";
import type { NodeName } from "./result.ts";
import { DocumentState, type Job, type State } from "./state.ts";

const contextSchema = z.object({ job: z.custom<Job>() });
type Context = { context?: z.infer<typeof contextSchema> };

function jobOf({ context }: Context): Job {
  if (!context) throw new Error("The pipeline graph needs a job in its context");
  return context.job;
}

const step = (name: NodeName, node: nodes.Node) => (state: State, runtime: Context) =>
  observe(name, node, state, jobOf(runtime));

/** The way of one document. A batch runs it for several at once. */
export function documentGraph(checkpointer?: BaseCheckpointSaver) {
  return new StateGraph(DocumentState, contextSchema)
    .addNode("read", step("read", nodes.read))
    .addNode("classify", step("classify", nodes.classify))
    .addNode("infer_schema", step("infer_schema", nodes.inferSchema))
    .addNode("extract", step("extract", nodes.extract))
    .addNode("validate", step("validate", nodes.validate))
    .addNode("review", step("review", nodes.review))
    .addNode("generate_csv", step("generate_csv", nodes.generateCsv))
    .addEdge(START, "read")
    .addConditionalEdges("read", ({ failure, target }) => (failure ? END : target ? "extract" : "classify"), [
      END,
      "classify",
      "extract",
    ])
    .addConditionalEdges("classify", ({ failure, target }) => (failure ? END : target ? "extract" : "infer_schema"), [
      END,
      "infer_schema",
      "extract",
    ])
    .addConditionalEdges("infer_schema", ({ failure }) => (failure ? END : "extract"), [END, "extract"])
    .addConditionalEdges(
      "extract",
      ({ failure, feedback }) => (failure ? END : feedback.length ? "extract" : "validate"),
      [END, "extract", "validate"],
    )
    .addConditionalEdges(
      "validate",
      ({ status }, runtime) => (status === "review" && jobOf(runtime).reviewing ? "review" : "generate_csv"),
      ["review", "generate_csv"],
    )
    .addEdge("review", "generate_csv")
    .addEdge("generate_csv", END)
    .compile({ checkpointer, name: "pawl-document" });
}
