import { expect, test } from "vitest";
import { relevantLines } from "../../../optimizer/proposers/relevant-lines.ts";
import { readDocument } from "../../../pipeline/read/read.ts";
import { leavesOf } from "../../../pipeline/records/fields.ts";

const rows = Array.from({ length: 50 }, (_, index) => `Part ${index + 10}       ${index + 11}       ${index + 100}.25`);
const [leaf] = leavesOf({ items: { type: "list", item: { type: "object", fields: { amount: { type: "money" } } } } });

test("a row in the middle of a long list is shown with its neighbours and its header", async () => {
  const text = `Item          Count    Amount\n${rows.join("\n")}\n`;
  const document = { file: "long.txt", ...(await readDocument("long.txt", Buffer.from(text), {})) };
  const shown = relevantLines(document, "en-US", leaf, [130.25], 200);
  expect(shown.match(/Amount|\d+\.25/g)).toEqual(["Amount", "129.25", "130.25", "131.25"]);
});
