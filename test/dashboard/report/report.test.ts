import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeReport } from "../../../dashboard/report/write.ts";
import { listFiles } from "../../../harness/files/files.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { pawl, pawlJson } from "../../support/cli.ts";
import { datasetFiles } from "../../support/datasets.ts";
import { scratch } from "../../support/scratch.ts";

const TEXT =
  "Vendor: Quillfeather Ltd\nHolder: Ottoline Marsh\nAccount: 12345678\nCard  4111  1111  1111  1111\nTotal: 7351.25\n";
const VALUES = { vendor: "Quillfeather Limited", holder: "Ottoline Marsh", account: "12345678", total: 7351.25 };
const PROMPT = "format: 1\ninstructions: Read with care.\nexamples:\n  - text: Paid to Brackenhurst\n    values: {}\n";

function paymentFiles(holder = {}) {
  const fields = {
    vendor: { type: "text" },
    holder: { type: "text", ...holder },
    account: { type: "id" },
    total: { type: "money" },
  };
  return datasetFiles("payments", { fields }, [
    { file: "one.txt", text: TEXT, values: VALUES, group: "Quillfeather", split: "train" },
  ]);
}

async function evaluated() {
  const home = scratch({ "pawl.yaml": "format: 1\n", "prompts/payments/extract.yaml": PROMPT, ...paymentFiles() });
  await pawlJson(home, ["eval"]);
  return home;
}

/** Which of these words a report's data holds. */
async function found(home, options, words) {
  const folder = join(home, "report");
  await writeReport(openWorkspace(home), folder, options);
  const text = listFiles(join(folder, "data")).map((name) => readFileSync(join(folder, "data", name), "utf8"));
  return words.filter((word) => text.join().toLowerCase().includes(word.toLowerCase()));
}

test("values are there only on request, masked, and gone again from the next report", async () => {
  const home = await evaluated();
  const words = [
    "Read with care",
    "Quillfeather",
    "Ottoline",
    "7351.25",
    "12345678",
    "4111 1111",
    '"4111',
    "Brackenhurst",
    home,
  ];
  expect(await found(home, {}, words)).toEqual(["Read with care"]);
  expect(await found(home, { values: true }, words)).toEqual(["Read with care", "Quillfeather", "Ottoline", "7351.25"]);

  const definition = "datasets/payments/dataset.yaml";
  writeFileSync(join(home, definition), paymentFiles({ sensitive: true })[definition]);
  expect(await found(home, { values: true }, words)).toEqual(["Read with care", "Quillfeather", "7351.25"]);
  expect(await found(home, {}, words)).toEqual(["Read with care"]);
});

test("the command prints the page's path, and leaves other files in the folder alone", async () => {
  const home = scratch({ "site/CNAME": "docs.example", "site/data/mine.js": "mine" });
  for (const _ of [1, 2]) {
    const { code, stdout } = await pawl(home, ["report", "--out", "site"]);
    expect([code, stdout.trim()]).toEqual([0, join(home, "site/index.html")]);
  }
  expect(listFiles(join(home, "site"))).toEqual(expect.arrayContaining(["CNAME", "data/mine.js", "data/catalog.js"]));
});

test("someone else's page is not replaced, and nothing is written beside it", async () => {
  const home = scratch({ "site/index.html": "mine" });
  await expect(writeReport(openWorkspace(home), join(home, "site"))).rejects.toThrow(/index.html: Pawl did not write/);
  expect(listFiles(join(home, "site"))).toEqual(["index.html"]);
});

test("a list of written files that points out of the folder is refused", async () => {
  const home = scratch({ "keep.txt": "mine", "site/pawl-report.json": '{"format":1,"files":["../keep.txt"]}' });
  await expect(writeReport(openWorkspace(home), join(home, "site"))).rejects.toThrow(/pawl-report.json: files.0/);
  expect(existsSync(join(home, "keep.txt"))).toBe(true);
});
