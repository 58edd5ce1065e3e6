import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagedPath } from "../../../../harness/files/installation.ts";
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
