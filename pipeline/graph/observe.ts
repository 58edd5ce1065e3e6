import { SpanStatusCode, trace } from "@opentelemetry/api";
import { DocumentError, ModelError } from "../base/errors.ts";
import type { Node } from "./nodes.ts";
import type { NodeName } from "./result.ts";
import type { Job, State, Update } from "./state.ts";

const tracer = trace.getTracer("pawl");

/** Runs a node inside a span, times it, and turns a fault of this one document into its failure. */
export function observe(name: NodeName, node: Node, state: State, job: Job): Promise<Update> {
  const attributes = { "pawl.document.sha256": state.sha256, "pawl.dataset": state.target?.dataset ?? "" };
  return tracer.startActiveSpan(`pawl.${name}`, { attributes }, async (span) => {
    const start = performance.now();
    try {
      const output = await node(state, job).catch((error) => failureAt(name, error));
      if (output.failure) span.setStatus({ code: SpanStatusCode.ERROR, message: output.failure.kind });
      job.onStep({ node: name, milliseconds: Math.round((performance.now() - start) * 10) / 10, output });
      return output;
    } finally {
      span.end();
    }
  });
}

/** Anything else, such as an interrupt, a spent budget or a bad key, concerns more than one document and passes. */
export function failureAt(node: NodeName, error: unknown) {
  if (!(error instanceof DocumentError || error instanceof ModelError)) throw error;
  const message = error instanceof DocumentError ? error.detail : error.message;
  return {
    status: "failed" as const,
    failure: { node, kind: error.kind },
    problems: [{ kind: error.kind, message }],
    answers: [],
  };
}
