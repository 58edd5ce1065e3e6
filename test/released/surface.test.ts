import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { program } from "../../scripts/cli/program.ts";
import { jsonLines, pawl, pawlJson, readJsonLines } from "../support/cli.ts";
import { AFTER, BEFORE, CORRECTED, stored, WAITING } from "../support/format-1.ts";
import { serve } from "../support/server.ts";

const released = parse(readFileSync(new URL("surface.yaml", import.meta.url), "utf8"));

/** Every way to a value, such as `usage.calls` or `citations[].page`. */
function keysIn(data, start = "") {
  if (Array.isArray(data)) return [start, ...data.flatMap((item) => keysIn(item, `${start}[]`))];
  if (typeof data !== "object" || data === null) return [start];
  return [start, ...Object.entries(data).flatMap(([key, value]) => keysIn(value, start ? `${start}.${key}` : key))];
}

/** Fails with the names of what has disappeared. More than was released is fine. */
function expectKept(section, offered) {
  const lost = Object.entries(released[section]).flatMap(([owner, names]) =>
    offered[owner] ? names.filter((name) => !offered[owner].includes(name)).map((name) => `${owner}: ${name}`) : owner,
  );
  expect(lost).toEqual([]);
}

function commandsUnder(parent, names = []) {
  return parent.commands.flatMap((command) => {
    const path = [...names, command.name()];
    const flags = command.options.flatMap(({ long, required, argChoices }) =>
      argChoices ? argChoices.map((choice) => `${long}=${choice}`) : `${long}${required ? "=" : ""}`,
    );
    const places = command.registeredArguments.map(({ variadic }, index) => `$${index + 1}${variadic ? "..." : ""}`);
    return [[path.join(" "), [...places, ...flags]], ...commandsUnder(command, path)];
  });
}

test("every released command keeps its arguments and flags", () => {
  expectKept("commands", Object.fromEntries(commandsUnder(program)));
});

test("the library keeps its released exports, types included", () => {
  const source = readFileSync("index.ts", "utf8");
  const names = [...source.matchAll(/^export (?:type )?\{([^}]+)\}/gm)].flatMap(([, list]) => list.match(/\w+/g));
  const { exports, bin } = JSON.parse(readFileSync("package.json", "utf8"));
  expectKept("exports", { "index.ts": names, paths: Object.keys(exports), bin: Object.keys(bin) });
});

test("every command keeps the keys of its JSON", async () => {
  const home = stored();
  const shards = [];
  for (const shard of ["1/2", "2/2"]) shards.push((await pawlJson(home, ["eval", "--shard", shard])).run);
  const calls = {
    check: [],
    eval: ["--split", "test", "--against", BEFORE],
    score: ["notes", "--predictions", "datasets/notes/labels.jsonl"],
    merge: shards,
    improve: ["--dry-run"],
    compare: [BEFORE, AFTER],
    "prompts log": ["extract"],
    extract: ["inbox", "--as", "notes", "--out", "new"],
    replay: [WAITING],
    "review list": [],
    "review show": [WAITING],
    "review resolve": [WAITING, "--by", "test", "--set", "total=90.50"],
    status: ["--days", 36_500],
    ask: ["What is the total of DN-152?", "--in", "inbox"],
    summarize: ["inbox"],
    "thread list": [],
  };
  const printed = { audit: JSON.parse((await pawl(home, ["audit", CORRECTED])).stdout) };
  for (const [name, args] of Object.entries(calls))
    printed[name] = jsonLines((await pawl(home, [...name.split(" "), ...args, "--json"])).stdout)[0];
  printed["records.jsonl"] = readJsonLines(join(home, "new", "records.jsonl"))[0];
  printed["quality.json"] = JSON.parse(readFileSync(join(home, "new", "quality.json"), "utf8"));
  expectKept("json", Object.fromEntries(Object.entries(printed).map(([name, data]) => [name, keysIn(data)])));
});

test("every released route is there, with its inputs and the keys of its replies", async () => {
  const home = stored();
  const server = await serve(home);
  const { paths } = await server.json("/openapi.json");
  const offered = {};
  for (const [path, methods] of Object.entries(paths)) {
    for (const [method, { parameters = [], requestBody }] of Object.entries(methods)) {
      const parts = Object.values(requestBody?.content ?? {}).flatMap(({ schema }) => Object.keys(schema.properties));
      const inputs = [...parameters.map(({ name }) => name), ...parts];
      offered[`${method.toUpperCase()} ${path}`] = inputs.map((name) => `takes ${name}`);
    }
  }
  const files = { "one.txt": readFileSync(join(home, "inbox", "accepted.txt")) };
  const job = await (await server.upload(files, { dataset: "notes" })).json();
  const message = await server.upload(files, { message: "What is the total?" }, { path: "/api/messages" });
  const replies = {
    "GET /health": await server.json("/health"),
    "POST /api/extractions": job,
    "GET /api/extractions/{id}": await server.finished(job.id),
    "POST /api/messages": await message.json(),
    "GET /api/status": await server.json("/api/status?days=36500"),
    "GET /api/reviews": await server.json("/api/reviews"),
    "GET /api/reviews/{id}": await server.json(`/api/reviews/${WAITING}`),
    "POST /api/reviews/{id}": await (
      await server.post(`/api/reviews/${WAITING}`, { by: "test", values: { total: 90.5 } })
    ).json(),
    "GET /metrics": Object.fromEntries(
      [...(await (await server.call("/metrics")).text()).matchAll(/^# TYPE (\w+)/gm)].map(([, name]) => [name, true]),
    ),
  };
  for (const [route, data] of Object.entries(replies)) offered[route]?.push(...keysIn(data));
  expectKept("routes", offered);
});
