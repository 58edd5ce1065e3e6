import type { DocumentView } from "../../views/document.ts";
import { cost, counted, duration, NONE, whole } from "../base/format.ts";
import { Card, Table, useFirst } from "../parts/layout.tsx";

export function Findings({ document: { findings, problems } }: { document: DocumentView }) {
  const all = [
    ...findings.toSorted((a, b) => Number(b.evaluator === "extraction") - Number(a.evaluator === "extraction")),
    ...problems.map((problem) => ({ ...problem, evaluator: "validation" })),
  ];
  const [shown, more] = useFirst(all, 8);
  return (
    <Card title="Findings" note={whole(all.length)}>
      {all.length ? (
        <Table headers={["From", "Kind", "Finding"]}>
          {shown.map(({ evaluator, kind, message }, index) => (
            <tr key={index}>
              <td class="note">{evaluator}</td>
              <td class="nowrap">{kind}</td>
              <td class="wide datum">{message}</td>
            </tr>
          ))}
        </Table>
      ) : (
        <p class="nothing">No evaluator found anything wrong.</p>
      )}
      {more}
    </Card>
  );
}

/** What a node put out, as far as a run keeps it. */
function resultOf(node: string, { cells, problems }: DocumentView): string {
  const found = cells.filter((cell) => cell.found);
  if (node === "extract")
    return `${counted(found.length, "value")}, ${found.filter(({ source }) => source).length} with a source`;
  return node === "validate" ? counted(problems.length, "problem") : "";
}

export function Trace({ document }: { document: DocumentView }) {
  const { steps, calls } = document;
  const total = steps.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
  const share = (milliseconds: number) => `${(100 * milliseconds) / (total || 1)}%`;
  const startOf = (index: number) => steps.slice(0, index).reduce((sum, { milliseconds }) => sum + milliseconds, 0);
  return (
    <Card title="Trace" note={steps.length > 0 && duration(total)}>
      {steps.length > 0 && (
        <Table headers={["Node", "Result", "#Time", ""]}>
          {steps.map(({ node, milliseconds }, index) => (
            <tr key={index}>
              <th scope="row">{node}</th>
              <td class="note nowrap">
                {steps.findLastIndex((step) => step.node === node) > index ? "tried again" : resultOf(node, document)}
              </td>
              <td class="figure">{duration(milliseconds)}</td>
              <td class="wide">
                <span class="bar span" aria-hidden="true">
                  <span
                    style={{ marginLeft: `min(${share(startOf(index))}, 100% - 2px)`, width: share(milliseconds) }}
                  />
                </span>
              </td>
            </tr>
          ))}
        </Table>
      )}
      {!steps.length && !calls.length && (
        <p class="nothing">
          No node ran: the result came from the cache, or from outside. <code>pawl eval --no-cache</code> traces afresh.
        </p>
      )}
      {calls.length > 0 && (
        <Table headers={["Call", "Model", "#Tokens in", "#Tokens out", "#Cost", "#Time"]}>
          {calls.map((call, index) => (
            <tr key={index}>
              <th scope="row">
                {call.purpose}{" "}
                <span class={call.failure ? "bad" : "note"}>{call.failure ?? (call.cached && "cached")}</span>
              </th>
              <td>{call.model}</td>
              <td class="figure">{whole(call.inputTokens)}</td>
              <td class="figure">{whole(call.outputTokens)}</td>
              <td class="figure">{call.cost === null ? NONE : cost(call.cost)}</td>
              <td class="figure">{duration(call.milliseconds)}</td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}
