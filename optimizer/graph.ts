import { type BaseCheckpointSaver, END, START, StateGraph } from "@langchain/langgraph";
import type { GateResult, Winner } from "./gate/gate.ts";
import type { Publication } from "./github/publication.ts";
import { confirm, prune } from "./nodes/ending.ts";
import { evaluate, propose, select, trial } from "./nodes/round.ts";
import type { State } from "./nodes/state.ts";
import { ImprovementState, winnersIn } from "./nodes/state.ts";
import { scheduleOf } from "./proposers/schedule.ts";
import type { EditResult } from "./search/edit.ts";
import type { Search } from "./search/search.ts";

/** The steps that see the test split or the world outside. The search itself is given neither. */
export interface FinalSteps {
  /** Keeps back from the budget what the gate will take, and with `isSearching` what ending the search will. */
  reserve(isSearching: boolean): void;
  gate(winners: Winner[]): Promise<GateResult>;
  publish(result: GateResult, edits: readonly EditResult[]): Promise<Publication>;
}

export function improvementGraph(search: Search, finalSteps: FinalSteps, checkpointer: BaseCheckpointSaver) {
  const node = (step: typeof evaluate, isRound: boolean) => (state: State) => {
    finalSteps.reserve(isRound && state.edits.some(({ outcome }) => outcome === "kept"));
    return step(search, state);
  };
  const nextPrompt = ({ stage, winners }: State) =>
    stage < scheduleOf(search).length ? "evaluate" : winners.length || search.switching ? "gate" : END;
  return new StateGraph(ImprovementState)
    .addNode("evaluate", node(evaluate, true))
    .addNode("propose", node(propose, true))
    .addNode("trial", node(trial, true))
    .addNode("select", node(select, true))
    .addNode("prune", node(prune, false))
    .addNode("confirm", node(confirm, false))
    .addNode("gate", async (state) => ({
      gateResult: state.gateResult ?? (await finalSteps.gate(await winnersIn(search, state))),
    }))
    .addNode("publish", async ({ gateResult, edits }) => ({
      publication: gateResult && (await finalSteps.publish(gateResult, edits)),
    }))
    .addConditionalEdges(START, nextPrompt, ["evaluate", "gate", END])
    .addEdge("evaluate", "propose")
    .addEdge("propose", "trial")
    .addEdge("trial", "select")
    .addConditionalEdges("select", ({ isPromptDone }) => (isPromptDone ? "prune" : "evaluate"), ["evaluate", "prune"])
    .addEdge("prune", "confirm")
    .addConditionalEdges("confirm", nextPrompt, ["evaluate", "gate", END])
    .addEdge("gate", "publish")
    .addEdge("publish", END)
    .compile({ checkpointer, name: "pawl-improve" });
}
