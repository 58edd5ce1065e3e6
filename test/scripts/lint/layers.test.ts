import { expect, test } from "vitest";
import { importFault } from "../../../scripts/lint/layers.ts";

test.each([
  ["harness/runs/a.ts", "pipeline/graph/b.ts"],
  ["harness/runs/a.ts", "harness/files/b.ts"],
  ["optimizer/graph.ts", "optimizer/nodes.ts"],
  ["pipeline/read/read.ts", "pipeline/read/pdf/pdf.ts"],
  ["evaluators/csv/a.ts", "pipeline/values/b.ts"],
])("%s may import %s", (from, to) => expect(importFault(from, to)).toBeNull());

test.each([
  ["pipeline/graph/a.ts", "harness/files/b.ts", "harness is not below pipeline"],
  ["service/api/a.ts", "optimizer/graph.ts", "optimizer is not below service"],
  ["harness/files/a.ts", "harness/runs/b.ts", "runs is not below files"],
  ["pipeline/read/pdf/a.ts", "pipeline/read/read.ts", "*.ts is not below pdf"],
  ["pipeline/loose.ts", "pipeline/base/b.ts", "loose.ts has no place"],
  ["evaluators/csv/a.ts", "pipeline/graph/b.ts", "only the pipeline's records"],
])("%s may not import %s", (from, to, fault) => expect(importFault(from, to)).toContain(fault));
