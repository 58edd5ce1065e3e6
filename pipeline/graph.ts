import { type BaseCheckpointSaver, Command, END, START, StateGraph } from "@langchain/langgraph/web";
import { GraphStep } from "./graph-step.ts";
import * as nodes from "./nodes.ts";
import { observe } from "./observe.ts";
import type { NodeName } from "./result.ts";
import { DocumentState, type Job, RunContext, type State } from "./state.ts";

type Destination = NodeName | typeof END;

const ROUTES: Record<NodeName, (state: State, job: Job) => Destination> = {
  read: ({ target }) => (target ? "extract" : "classify"),
  classify: ({ target }) => (target ? "extract" : "infer_schema"),
  infer_schema: () => "extract",
  extract: ({ feedback }) => (feedback.length ? "extract" : "validate"),
  validate: ({ status }, { reviewing }) => (status === "review" && reviewing ? "review" : "generate_csv"),
  review: () => "generate_csv",
  generate_csv: () => END,
};

/** Where a document goes once a node is done with it. A failure ends its way. */
export function nextAfter(node: NodeName, state: State, job: Job): Destination {
  return state.failure ? END : ROUTES[node](state, job);
}

/** A node names its own successor, since a conditional edge costs LangGraph nearly as much as another node. */
const step = (name: NodeName, node: nodes.Node) =>
  new GraphStep(name, async (state, { job, onPause }) => {
    const update = await observe(name, node, state, job);
    const next = nextAfter(name, { ...state, ...update }, job);
    const pauses = onPause && (next === "review" || (next === "extract" && name === "extract"));
    if (pauses) onPause(next);
    return new Command({ update, goto: pauses ? END : next });
  });

/** The way of one document. A batch runs it for several at once. */
export function documentGraph(checkpointer?: BaseCheckpointSaver) {
  return new StateGraph(DocumentState, RunContext)
    .addNode("read", step("read", nodes.read), { ends: ["classify", "extract", END] })
    .addNode("classify", step("classify", nodes.classify), { ends: ["infer_schema", "extract", END] })
    .addNode("infer_schema", step("infer_schema", nodes.inferSchema), { ends: ["extract", END] })
    .addNode("extract", step("extract", nodes.extract), { ends: ["extract", "validate", END] })
    .addNode("validate", step("validate", nodes.validate), { ends: ["review", "generate_csv"] })
    .addNode("review", step("review", nodes.review), { ends: ["generate_csv"] })
    .addNode("generate_csv", step("generate_csv", nodes.generateCsv), { ends: [END] })
    .addEdge(START, "read")
    .compile({ checkpointer, name: "pawl-document" });
}
