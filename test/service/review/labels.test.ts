import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findDataset, loadDataset } from "../../../harness/datasets/dataset.ts";
import { loadPrompt } from "../../../harness/prompts/prompt-files.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { pawl, pawlJson, readJsonLines } from "../../support/cli.ts";
import { datasetFiles } from "../../support/datasets.ts";
import { git } from "../../support/git.ts";
import { extractNotes, NOTE_FIELDS, recordsIn, waiting } from "../../support/notes.ts";
import { scratch } from "../../support/scratch.ts";
import { serve } from "../../support/server.ts";

const bill = (shop, number, total = `${number}.50`) =>
  `${shop}\n${shop.length} Quay Road, ${shop.split(" ")[0]}ton\n\nBill no: B-${number}\nVendor: ${shop}\nTotal: ${total}\n`;
const INBOX = {
  "inbox/a.txt": bill("Marlow Glass", 1),
  "inbox/b.txt": bill("Marlow Glass", 2),
  "inbox/c.txt": bill("Fenwick Oak Joinery", 3),
};
const labelsIn = (home, name = "labels.jsonl") => readJsonLines(join(home, "datasets/notes", name));
const create = (home, ...args) => pawl(home, ["dataset", "new", "notes", ...args]);
const resolve = (home, id, ...args) => pawl(home, ["review", "resolve", id, "--by", "test", ...args]);

async function approveAll(home) {
  for (const { id } of await waiting(home)) expect((await resolve(home, id)).code).toBe(0);
}

describe("dataset new", () => {
  test("takes named fields, offers unlike documents first, and groups them by issuer", async () => {
    const home = scratch({ "pawl.yaml": "", ...INBOX, "inbox/copy.txt": INBOX["inbox/a.txt"] });
    await create(home, "--from", "inbox", "--fields", "vendor, total:money");
    expect((await waiting(home)).map(({ file }) => file)).toEqual(["a.txt", "c.txt", "b.txt"]);
    await approveAll(home);
    expect(labelsIn(home).map(({ file, group, values }) => [file, group, values.total])).toEqual([
      ["a.txt", "Marlow Glass", 1.5],
      ["c.txt", "Fenwick Oak Joinery", 3.5],
      ["b.txt", "Marlow Glass", 2.5],
    ]);
    expect(existsSync(join(home, "prompts"))).toBe(false);
  });

  test.each([
    ["total:mony", 'Did you mean "money"?'],
    ["total,Total", "total is there twice"],
    ["a.b.c", '"a.b.c" is no field'],
    [" , ", "names no field"],
  ])("refuses --fields %s, and writes nothing", async (fields, message) => {
    const home = scratch({ "pawl.yaml": "", ...INBOX });
    expect(await create(home, "--from", "inbox", "--fields", fields)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
    expect(existsSync(join(home, "datasets"))).toBe(false);
  });

  test.each([
    [
      "labels.jsonl",
      '{"File": "a.txt", "group": "mg", "split": "test", "note": "mine", "values": {"Vendor": "As typed"}}\n',
    ],
    ["labels.csv", "file,group,split,vendor\na.txt,mg,test,As typed\n"],
    ["labels.json", '[{"file": "a.txt", "group": "mg", "split": "test", "values": {"vendor": "As typed"}}]'],
  ])("a field that is added later joins the labels in %s, which lose nothing", async (name, text) => {
    const home = scratch({
      "pawl.yaml": "",
      "datasets/notes/dataset.yaml": "fields:\n  vendor: text # who sells\n",
      "datasets/notes/documents/a.txt": INBOX["inbox/a.txt"],
      [`datasets/notes/${name}`]: text,
    });
    await create(home, "--fields", "total:money");
    await approveAll(home);
    const { documents, problems } = loadDataset(findDataset(openWorkspace(home), "notes"));
    expect([documents, problems]).toMatchObject([
      [{ group: "mg", split: "test", label: { values: { vendor: "As typed", total: 1.5 } } }],
      [],
    ]);
    expect(readFileSync(join(home, "datasets/notes/dataset.yaml"), "utf8")).toContain("# who sells");
    expect(readFileSync(join(home, "datasets/notes", name), "utf8")).toContain(
      name.endsWith("jsonl") ? '"note":"mine"' : text,
    );
    expect((await create(home)).stdout).toContain("No document is left to label");
  });

  test("takes out the guides that it once wrote for fields that are gone", async () => {
    const change = "Start from the labels that the fields were inferred from.";
    const prompt = JSON.stringify({
      format: 1,
      change,
      fields: { gone: { cues: ["beside GONE"] }, vendor: { cues: ["beside VENDOR"] } },
    });
    const home = scratch({ "pawl.yaml": "", ...INBOX, "prompts/notes/extract.yaml": prompt });
    await create(home, "--from", "inbox", "--fields", "vendor");
    expect(loadPrompt(openWorkspace(home), "notes", "extract").prompt.fields).toEqual({
      vendor: { cues: ["beside VENDOR"] },
    });
  });
});

describe("a reviewed document", () => {
  const known = {
    file: "known.txt",
    group: "mg",
    split: "test",
    text: bill("Marlow Glass", 1, "illegible"),
    values: { vendor: "Marlow Glass", total: 7.2 },
  };
  const homeWith = (inbox) =>
    scratch({ "pawl.yaml": "", ...datasetFiles("notes", { fields: NOTE_FIELDS }, [known]), ...inbox });
  const documentsIn = (home) => loadDataset(findDataset(openWorkspace(home), "notes")).documents;

  test("that is a copy of a test document leaves its label alone, and the conflict is told until someone looks", async () => {
    const home = homeWith({ "inbox/copy.txt": known.text });
    const { stderr } = await resolve(home, (await extractNotes(home))["copy.txt"].id, "--set", "total=9");
    expect(stderr).toContain("the two differ in total");
    expect(documentsIn(home)).toMatchObject([
      { group: "mg", split: "test", corrected: false, label: { values: known.values } },
    ]);
    expect((await pawlJson(home, ["check"])).warnings.join()).toContain("a reviewer gave total differently");

    const { json, post } = await serve(home);
    const { version, problems } = await json("/ui/labels/notes/label?file=known.txt");
    expect(problems[0].message).toBe("total was given by a reviewer as 9");
    const mend = () =>
      post("/ui/labels/notes/label", { by: "test", file: "known.txt", version, values: { total: "9.00" } });
    expect([(await mend()).status, (await mend()).status]).toEqual([200, 409]);
    expect(labelsIn(home)).toEqual([
      { file: "known.txt", group: "mg", split: "test", values: { vendor: "Marlow Glass", total: 9 } },
    ]);
  });

  test("from a vendor in the test split does not bring that vendor into train", async () => {
    const home = homeWith({
      "inbox/same.txt": bill("Marlow Glass", 2, "torn"),
      "inbox/other.txt": bill("Fenwick Oak Joinery", 3, "torn"),
    });
    const records = await extractNotes(home);
    for (const file of ["same.txt", "other.txt"]) await resolve(home, records[file].id, "--set", "total=9");
    expect(documentsIn(home).map(({ groupName, split, corrected }) => [groupName, split, corrected])).toEqual([
      ["mg", "test", false],
      ["mg", "test", false],
      ["Fenwick Oak Joinery", "train", true],
    ]);
  });

  test("may be one that was accepted, and a correction that is refused leaves it so", async () => {
    const home = homeWith({ "inbox/fine.txt": bill("Fenwick Oak Joinery", 3) });
    const { id, status } = (await extractNotes(home))["fine.txt"];
    expect([status, (await resolve(home, id, "--set", "total=lots")).code, await waiting(home)]).toEqual([
      "accepted",
      2,
      [],
    ]);
    await resolve(home, id.slice(0, 8), "--set", "total=21.50", "--group", "joiners");
    expect(recordsIn(home)["fine.txt"]).toMatchObject({ status: "accepted", values: { total: 21.5 } });
    expect(labelsIn(home).at(-1)).toMatchObject({ group: "joiners", corrected: true, values: { total: 21.5 } });
  });
});

describe("check", () => {
  const warningsOf = async (files, definition = {}) => {
    const documents = ["a", "b"].map((name) => ({ file: `${name}.txt`, text: INBOX[`inbox/${name}.txt`] }));
    const home = scratch({
      "pawl.yaml": "",
      ...datasetFiles("notes", { fields: NOTE_FIELDS, ...definition }, documents),
      ...files,
    });
    const { errors, warnings } = await pawlJson(home, ["check"]);
    expect(errors).toEqual([]);
    return warnings.join("\n");
  };
  const csv = (text) => ({ "datasets/notes/labels.csv": text });

  test.each([
    ["no rows", "file,vendor,total\n", "it has no labels"],
    ["a missing column", "file,vendor\na.txt,Marlow Glass\n", "no label has total"],
    [
      "one issuer in two groups",
      "file,group,vendor,total\na.txt,one,Marlow Glass,1.50\nb.txt,two,Marlow Glass,2.50\n",
      "look like one issuer's",
    ],
  ])("warns of %s", async (_, text, warning) => {
    expect(await warningsOf(csv(text))).toContain(warning);
  });

  test("warns of a label that breaks a rule", async () => {
    expect(
      await warningsOf(csv("file,vendor,total\na.txt,Marlow Glass,1.50\n"), { rules: [{ field: "total", min: 2 }] }),
    ).toContain("the label of total breaks a rule");
  });

  test("takes n/a for no amount, and a closing total for no document", async () => {
    expect(
      await warningsOf(csv("file,vendor,total\na.txt,Marlow Glass,N/A\nb.txt,Marlow Glass,2.50\nTotal,,2.50\n")),
    ).not.toMatch(/total/i);
  });

  test.each(["init", "check"])("%s notices a packed Pawl that git ignores", async (command) => {
    const manifest = JSON.stringify({ devDependencies: { pawl: "file:vendor/pawl-0.1.0.tgz" } });
    const home = scratch({
      "pawl.yaml": "",
      "package.json": manifest,
      ".gitignore": ".env\n*.tgz\n",
      "vendor/pawl-0.1.0.tgz": "",
    });
    git(home, "init");
    expect((await pawl(home, [command])).stderr).toContain("git add --force vendor/pawl-0.1.0.tgz");
    git(home, "add", "--force", "vendor");
    expect((await pawl(home, [command])).stderr).not.toContain("vendor/");
  });
});
