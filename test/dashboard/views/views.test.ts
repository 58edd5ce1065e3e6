import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import sharp from "sharp";
import { afterAll, expect, test } from "vitest";
import { catalogOf } from "../../../dashboard/views/catalog.ts";
import { findOutput } from "../../../dashboard/views/document.ts";
import { runView } from "../../../dashboard/views/run.ts";
import { packScores, unpackScores } from "../../../dashboard/views/score-table.ts";
import { jsonLines } from "../../../harness/files/files.ts";
import { findRun, updateRun } from "../../../harness/runs/run-files.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { pageImage } from "../../../pipeline/read/page-image.ts";
import { closeReaders } from "../../../pipeline/read/read.ts";
import { read, scanOf } from "../../pipeline/read/files.ts";
import { pawlJson } from "../../support/cli.ts";
import { slipWorkspace } from "../../support/datasets.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";
import { serve } from "../../support/server.ts";

afterAll(closeReaders);

test("packed scores come back as they were", () => {
  const tally = fc.tuple(fc.nat(3), fc.nat(3), fc.nat(3), fc.constantFrom(0, 0.5));
  const document = fc.record({
    file: fc.string(),
    counts: fc.dictionary(fc.constantFrom("total", "constructor", "items.amount"), tally),
    scores: fc.record({ extraction: fc.option(fc.constantFrom(0, 0.25, 1)) }),
  });
  fc.assert(
    fc.property(fc.array(document), (documents) => {
      const unpacked = unpackScores(JSON.parse(JSON.stringify(packScores(documents))));
      const essence = ({ file, counts, scores }) => [file, Object.entries(counts).sort(), scores.extraction];
      expect(unpacked.map(essence)).toEqual(documents.map(essence));
    }),
  );
});

test("an output is found across the reader's chunks, and not by a value that is its name", () => {
  const empty = { sha256: null, answers: [], problems: [], cells: [], findings: [], steps: [], calls: [] };
  const outputs = ["a", "b", "ü"].map((file) => ({
    file,
    ...empty,
    values: { file: "ü", text: file.repeat(3 << 20) },
  }));
  const folder = scratch({ "outputs.jsonl": jsonLines(outputs) });
  for (const file of ["a", "b", "ü"]) expect(findOutput({ folder }, file).values.text[0]).toBe(file);
  expect(findOutput({ folder }, "c")).toBeNull();
});

test("a damaged file is named and hides nothing else, and a mended one is read again", async () => {
  const home = scratch(slipWorkspace({ train: 2, dev: 1, test: 1 }));
  const { run } = await pawlJson(home, ["eval"]);
  const workspace = openWorkspace(home);
  const stored = findRun(workspace, run);
  expect(runView(stored).scores.rows).toHaveLength(4);
  writeFiles(home, { ".pawl/runs/torn/run.json": "{", "prompts/slips/extract.yaml": "format: [" });
  expect(catalogOf(workspace)).toMatchObject({
    datasets: [{ runs: [{ id: run }] }],
    problems: [expect.stringContaining("torn/run.json"), expect.stringContaining("extract.yaml")],
  });
  updateRun({ ...stored, run: { ...stored.run, engine: "other" } });
  expect(catalogOf(workspace).datasets[0].runs[0].engine).toBe("other");
  appendFileSync(join(stored.folder, "scores.jsonl"), '{"file":"torn"}\n');
  expect(() => runView(stored)).toThrow(/scores.jsonl:5/);
});

test.each([90, 185])("the picture of a scan turned by %i degrees has ink where its words are", async (angle) => {
  const scan = await sharp(await scanOf())
    .rotate(angle, { background: "white" })
    .png()
    .toBuffer();
  const [page] = (await read(scan)).pages;
  const picture = sharp(await pageImage(scan, 1, page.rotation)).greyscale();
  const { data, info } = await picture.raw().toBuffer({ resolveWithObject: true });
  const words = page.lines.flatMap(({ cells }) => cells);
  const ink = [...data.keys()].filter((at) => data[at] < 100);
  const inWords = ink.filter((at) => {
    const [x, y] = [((at % info.width) * page.width) / info.width, (at / info.width / info.height) * page.height];
    return words.some(({ left, top, right, bottom }) => x > left - 3 && x < right + 3 && y > top - 3 && y < bottom + 3);
  });
  expect(inWords.length / ink.length).toBeGreaterThan(0.95);
});

test("the app is served without the token and its data only with it, and never by a path", async () => {
  const home = scratch(slipWorkspace({ train: 2, dev: 1, test: 1 }));
  const { run } = await pawlJson(home, ["eval"]);
  await pawlJson(home, ["eval", "--shard", "1/2"]);
  const { url, call, json } = await serve(home, { PAWL_TOKEN: "open-sesame" });
  const statusOf = async (path) => (await fetch(url + path)).status;
  expect(await Promise.all(["/", "/app.js", "/ui/catalog", `/ui/runs/${run}`].map(statusOf))).toEqual([
    200, 200, 401, 401,
  ]);
  expect((await fetch(url)).headers.get("content-security-policy")).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(Object.keys((await json("/openapi.json")).paths).filter((path) => path.startsWith("/ui"))).toEqual([]);
  expect((await json("/ui/catalog")).datasets[0].runs.map(({ id }) => id)).toEqual([run]);
  expect((await call(`/ui/runs/..%2Fruns%2F${run}`)).status).toBe(404);
  expect(await json(`/ui/runs/${run}/pages?file=../dataset.yaml`)).toEqual({
    missing: "This run has no such document here.",
  });

  writeFileSync(join(home, "datasets/slips/documents/slip-0.txt"), "Another slip");
  expect(await json(`/ui/runs/${run}/pages?file=slip-0.txt`)).toEqual({
    missing: "The file has changed since this run read it.",
  });
});
