import { type BaseCheckpointSaver, Command, END, START, StateGraph } from "@langchain/langgraph/web";
import { GraphStep } from "./graph-step.ts";
import * as nodes from "./nodes.ts";
import { observe } from "./observe.ts";
import { NODES, type NodeName } from "./result.ts";
import { DocumentState, type Job, RunContext, type State } from "./state.ts";

type Edge = [to: NodeName, when?: (state: State, job: Job) => boolean];

const hasFields = ({ target }: State) => target !== null;
const wasRefused = ({ feedback }: State) => feedback.length > 0;
const needsPerson = ({ status }: State, { reviewing }: Job) => status === "review" && reviewing;

/** The way of one document: each node's work, then its edges. The first that holds is taken, and a failure takes none. */
const WAY: Record<NodeName, [nodes.Node, ...Edge[]]> = {
  read: [nodes.read, ["extract", hasFields], ["classify"]],
  classify: [nodes.classify, ["extract", hasFields], ["infer_schema"]],
  infer_schema: [nodes.inferSchema, ["extract"]],
  extract: [nodes.extract, ["extract", wasRefused], ["validate"]],
  validate: [nodes.validate, ["review", needsPerson], ["generate_csv"]],
  review: [nodes.review, ["generate_csv"]],
  generate_csv: [nodes.generateCsv],
};

export function nextAfter(name: NodeName, state: State, job: Job): NodeName | typeof END {
  const [, ...edges] = WAY[name];
  const taken = state.failure ? undefined : edges.find(([, when]) => when?.(state, job) ?? true);
  return taken?.[0] ?? END;
}

/** A node names its own successor, since a conditional edge costs LangGraph nearly as much as another node. */
function stepOf(name: NodeName): GraphStep {
  return new GraphStep(name, async (state, { job, allows }) => {
    const update = await observe(name, WAY[name][0], state, job);
    const after = { ...state, ...update };
    const to = nextAfter(name, after, job);
    return new Command({ update, goto: allows({ from: name, to, state: after }) ? to : END });
  });
}

/** A batch runs it for several documents at once. */
export function documentGraph(checkpointer?: BaseCheckpointSaver) {
  const steps = NODES.map((name): [NodeName, GraphStep, { ends: string[] }] => {
    const [, ...edges] = WAY[name];
    return [name, stepOf(name), { ends: [...edges.map(([to]) => to), END] }];
  });
  return new StateGraph(DocumentState, RunContext)
    .addNode(steps)
    .addEdge(START, "read")
    .compile({ checkpointer, name: "pawl-document" });
}
