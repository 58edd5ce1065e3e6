import { type BaseCheckpointSaver, END, START, StateGraph } from "@langchain/langgraph";
import type { GateResult } from "./gate/gate.ts";
import type { Publication } from "./github/publication.ts";
import { evaluateBaseline, ImprovementState, propose, type State, select, trial } from "./nodes.ts";
import { scheduleOf } from "./proposers/schedule.ts";
import type { Candidate } from "./search/candidate.ts";
import type { Search } from "./search/search.ts";

/** The steps that see the test split or the world outside. The search itself is given neither. */
export interface FinalSteps {
  gate(winners: Candidate[]): Promise<GateResult>;
  publish(result: GateResult): Promise<Publication>;
}

export function improvementGraph(search: Search, finalSteps: FinalSteps, checkpointer: BaseCheckpointSaver) {
  const afterSelect = ({ round, stoppedBy, winners }: State) =>
    round < scheduleOf(search).length && !stoppedBy ? "propose" : winners.length ? "gate" : END;
  return new StateGraph(ImprovementState)
    .addNode("evaluate", (state) => evaluateBaseline(search, state))
    .addNode("propose", (state) => propose(search, state))
    .addNode("trial", (state) => trial(search, state))
    .addNode("select", (state) => select(search, state))
    .addNode("gate", async ({ pool, winners }) => ({
      gateResult: await finalSteps.gate(winners.flatMap((id) => pool.find((one) => one.id === id) ?? [])),
    }))
    .addNode("publish", async (state) => ({
      publication: state.gateResult && (await finalSteps.publish(state.gateResult)),
    }))
    .addEdge(START, "evaluate")
    .addEdge("evaluate", "propose")
    .addEdge("propose", "trial")
    .addEdge("trial", "select")
    .addConditionalEdges("select", afterSelect, ["propose", "gate", END])
    .addEdge("gate", "publish")
    .addEdge("publish", END)
    .compile({ checkpointer, name: "pawl-improve" });
}
