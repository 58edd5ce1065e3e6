import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagedPath } from "../../../../harness/files/installation.ts";
import { pawlJson } from "../../../support/cli.ts";
import { datasetFiles } from "../../../support/datasets.ts";
import { extractNotes } from "../../../support/notes.ts";
import { scratch } from "../../../support/scratch.ts";
import { scanOf } from "../../read/files.ts";

const { TEST_MODEL_URL, TEST_MODEL } = process.env;
const TITLE = "a real model behind a real server extracts sample documents";

if (!TEST_MODEL_URL)
  process.stderr.write(`Skipped, since there is no model (use npm run model -- npm test): ${TITLE}\n`);

test.skipIf(!TEST_MODEL_URL)(TITLE, { timeout: 900_000 }, async () => {
  const samples = packagedPath("datasets", "invoices", "documents");
  const files = readdirSync(samples).filter((name) => name.endsWith(".pdf"));
  const openai = { provider: "ollama", baseUrl: TEST_MODEL_URL, temperature: 0, maxTokens: 600, timeoutSeconds: 600 };
  const home = scratch({
    "pawl.yaml": JSON.stringify({ engine: "openai", model: TEST_MODEL, concurrency: 1, openai }),
    ...datasetFiles("notes", { fields: { invoice_number: "id", total: "money" } }),
    ...Object.fromEntries(files.slice(0, 2).map((name) => [`inbox/${name}`, readFileSync(join(samples, name))])),
    // This model reads no images, which the server has to say.
    "inbox/scan.png": await scanOf(),
  });
  const records = Object.values(await extractNotes(home));
  expect(records.map(({ error }) => error)).toEqual([null, null, null]);
  // A model this small is often wrong, but it does copy from the document.
  const isCopied = ({ values, problems }, name) =>
    values[name] !== null && problems.every(({ fields }) => !fields?.includes(name));
  expect(records.some((record) => isCopied(record, "total") || isCopied(record, "invoice_number"))).toBe(true);
});

const EXAMPLE = "the Python example scores its receipts with a real model";
const hasPython = TEST_MODEL_URL && process.env.TEST_PYTHON;

if (!hasPython)
  process.stderr.write(`Skipped, since it needs a model, and TEST_PYTHON where Python has openai: ${EXAMPLE}\n`);

test.skipIf(!hasPython)(EXAMPLE, { timeout: 900_000 }, async () => {
  const home = scratch();
  cpSync(packagedPath("examples", "python"), home, { recursive: true });
  execFileSync("python3", ["make_receipts.py"], { cwd: home });
  const env = { OPENAI_BASE_URL: TEST_MODEL_URL, OPENAI_MODEL: TEST_MODEL, OPENAI_API_KEY: "none" };
  const { failed, scores } = await pawlJson(home, ["eval", "--split", "dev", "--concurrency", "1"], env);
  expect([failed, scores.extraction > 0]).toEqual([0, true]);
});
