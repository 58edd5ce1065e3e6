import { expect, test } from "vitest";
import { pawl, pawlJson } from "../../support/cli.ts";
import { datasetFiles } from "../../support/datasets.ts";
import { commit, git, mergeOnOrigin, withOrigin } from "../../support/git.ts";
import { githubServer } from "../../support/github-server.ts";
import { recordsIn, waiting } from "../../support/notes.ts";
import { scratch } from "../../support/scratch.ts";

const money = { type: "money" };
const definition = {
  fields: { subtotal: money, tax: money, total: { ...money, critical: true } },
  rules: [{ equation: "subtotal + tax = total" }],
};

const usual = (net, tax) =>
  `Subtotal   ${net.toFixed(2)}\nTax        ${tax.toFixed(2)}\nTotal      ${(net + tax).toFixed(2)}\n\nPayable on receipt\n`;
// Here "Total" heads the goods alone, and what is owed stands after "Payable".
const unusual = (net, tax) =>
  `Total      ${(net + 5).toFixed(2)}\nSubtotal   ${net.toFixed(2)}\nTax        ${tax.toFixed(2)}\nPayable    ${(net + tax).toFixed(2)}\n`;

test("a document in a new layout is caught by a rule, corrected, and fixed by the next pull request", async () => {
  const documents = Array.from({ length: 12 }, (_, n) => ({
    file: `${n}.txt`,
    text: usual(20 + n, 2.5),
    split: ["train", "train", "dev", "test"][n % 4],
    values: { subtotal: 20 + n, tax: 2.5, total: 22.5 + n },
  }));
  const home = scratch({
    "pawl.yaml": "",
    ".gitignore": "inbox/\nlater/\nout/\n",
    ...datasetFiles("bills", definition, documents),
    "inbox/new.txt": unusual(70, 7.25),
    "later/next.txt": unusual(41, 4.75),
  });
  const origin = withOrigin(home);
  const github = await githubServer({ origin });

  await pawlJson(home, ["extract", "inbox", "--as", "bills", "--out", "out"]);
  expect(recordsIn(home)["new.txt"]).toMatchObject({
    status: "review",
    values: { total: 75 },
    problems: ["subtotal + tax = total does not hold", "total has a confidence of 0.40"],
  });
  const [{ id }] = await waiting(home);
  await pawl(home, ["review", "resolve", id, "--set", "total=77.25", "--by", "reviewer-a"]);
  commit(home);
  git(home, "push");

  const result = await pawlJson(home, ["improve", "bills", "--pr"], github.env);
  expect(result).toMatchObject({ verdict: "fixed", pullRequest: github.pulls[0].html_url });
  expect(github.pulls[0].body).not.toContain("77.25");
  mergeOnOrigin(origin, github.pulls[0].head.ref);
  git(home, "pull");
  await pawlJson(home, ["extract", "later", "--as", "bills", "--out", "out"]);
  expect(recordsIn(home)["next.txt"]).toMatchObject({ status: "accepted", values: { total: 45.75 } });
});
