import { type BaseCheckpointSaver, END, START, StateGraph } from "@langchain/langgraph";
import { classify, extract, generateCsv, inferSchema, read, review, validate } from "./nodes.ts";
import { observed } from "./observe.ts";
import { DocumentState, RunContext, type State } from "./state.ts";

function afterRead({ failure, target }: State) {
  if (failure) return END;
  return target ? "extract" : "classify";
}

function afterClassify({ failure, target }: State) {
  if (failure) return END;
  return target ? "extract" : "infer_schema";
}

function afterInferSchema({ failure }: State) {
  return failure ? END : "extract";
}

function afterExtract({ failure, feedback }: State) {
  if (failure) return END;
  return feedback.length ? "extract" : "validate";
}

function afterValidate({ status, waitsForReview }: State) {
  return status === "review" && waitsForReview ? "review" : "generate_csv";
}

/** Runs once for each document. A node that fails ends that document's run, and no other's. */
export function documentGraph(checkpointer?: BaseCheckpointSaver) {
  return new StateGraph(DocumentState, RunContext)
    .addNode("read", observed("read", read))
    .addNode("classify", observed("classify", classify))
    .addNode("infer_schema", observed("infer_schema", inferSchema))
    .addNode("extract", observed("extract", extract))
    .addNode("validate", observed("validate", validate))
    .addNode("review", observed("review", review))
    .addNode("generate_csv", observed("generate_csv", generateCsv))
    .addEdge(START, "read")
    .addConditionalEdges("read", afterRead, ["classify", "extract", END])
    .addConditionalEdges("classify", afterClassify, ["infer_schema", "extract", END])
    .addConditionalEdges("infer_schema", afterInferSchema, ["extract", END])
    .addConditionalEdges("extract", afterExtract, ["extract", "validate", END])
    .addConditionalEdges("validate", afterValidate, ["review", "generate_csv"])
    .addEdge("review", "generate_csv")
    .addEdge("generate_csv", END)
    .compile({ checkpointer, name: "pawl-document" });
}
