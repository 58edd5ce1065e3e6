import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pawlJson } from "../../support/cli.ts";
import { inferredField, slipModel } from "../../support/model-runs.ts";
import { extraction, modelServer } from "../../support/model-server.ts";
import { recordsIn } from "../../support/notes.ts";
import { scratch } from "../../support/scratch.ts";

const SECTIONS = ["invoice", "payslip"].map((name) => ({ name, description: `Each ${name}.` }));
const FIELDS = [
  inferredField("issuer", "text"),
  inferredField("total", "money", { section: "invoice", required: true }),
  inferredField("wage", "money", { section: "payslip", required: true }),
];

function mixedModel(asked) {
  const { purpose, user, schema } = asked;
  if (purpose === "infer-schema") return { sections: SECTIONS, fields: FIELDS };
  if (purpose === "classify") return { reason: "", kind: user.includes("Wage") ? "payslip" : "invoice" };
  return purpose === "extract" ? extraction(schema, { issuer: "Acme", total: 5, wage: 7 }) : slipModel(asked);
}

test("each kind in a mixed batch is extracted by its own fields, into its own tables", async () => {
  const server = await modelServer(mixedModel);
  const home = scratch({ "pawl.yaml": "engine: openai", "in/a.txt": "Acme\nTotal 5", "in/b.txt": "Acme\nWage 7" });
  const extract = () => pawlJson(home, ["extract", "in", "--out", "out"], server.env);
  expect(await extract()).toMatchObject({ accepted: 2 });
  expect(Object.values(recordsIn(home)).map(({ values }) => values)).toEqual([
    { issuer: "Acme", total: 5 },
    { issuer: "Acme", wage: 7 },
  ]);
  expect(readdirSync(join(home, "out/tables"))).toEqual(["invoice.overview.csv", "payslip.overview.csv"]);
  expect((await extract()).usage.calls).toBe(0);
});
