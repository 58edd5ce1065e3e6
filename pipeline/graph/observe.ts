import type { LangGraphRunnableConfig } from "@langchain/langgraph";
import { SpanStatusCode, trace } from "@opentelemetry/api";
import type { NodeName } from "./result.ts";
import { failureAt } from "./result.ts";
import type { Context, Node, State, Update } from "./state.ts";

const tracer = trace.getTracer("pawl");

/** Runs a node inside a span, times it, and turns a fault of this one document into its failure. */
export function observed(name: NodeName, node: Node) {
  return (state: State, { context }: LangGraphRunnableConfig<Context>): Promise<Update> => {
    if (!context) throw new Error("The document graph needs a context");
    const attributes = { "pawl.document.sha256": state.sha256, "pawl.dataset": state.target?.dataset ?? "" };
    return tracer.startActiveSpan(`pawl.${name}`, { attributes }, async (span) => {
      const start = performance.now();
      try {
        const output = await node(state, context).catch((error) => failureAt(name, error));
        if (output.failure) span.setStatus({ code: SpanStatusCode.ERROR, message: output.failure.kind });
        context.onStep({ node: name, milliseconds: Math.round((performance.now() - start) * 10) / 10, output });
        return output;
      } finally {
        span.end();
      }
    });
  };
}
