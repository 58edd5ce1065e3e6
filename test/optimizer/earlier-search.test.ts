import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fault } from "../support/model-server.ts";
import { MENDS_OWED, searchWith } from "../support/search-runs.ts";

const REPLY = [{ field: "owed", add: MENDS_OWED }];

test("a night on which nothing has changed makes no call, even with the cache gone", async () => {
  const first = await searchWith([REPLY]);
  const calls = first.requests.length;
  rmSync(join(first.home, ".pawl/cache"), { recursive: true });
  const second = await first.again();
  expect(second).toMatchObject({ verdict: "improved", candidate: first.candidate, usage: { calls: 0 } });
  expect(second.said).toContain("Nothing has changed");
  expect(first.requests).toHaveLength(calls);
});

test("a changed test document reopens the gate alone, and a changed train document the search", async () => {
  const { home, again, requests, splitOf } = await searchWith([REPLY]);
  const splitsAfterEditing = async (file) => {
    appendFileSync(join(home, "datasets/slips/documents", file), "Thank you\n");
    const calls = requests.length;
    await again();
    return new Set(requests.slice(calls).flatMap((asked) => splitOf(asked) ?? []));
  };
  expect(await splitsAfterEditing("slip-19.txt")).toEqual(new Set(["test"]));
  expect(await splitsAfterEditing("slip-0.txt")).toContain("train");
});

test("a search that met an outage is run again", async () => {
  const outage = () => fault.http(500, { message: "Down." }, { "x-should-retry": "false" });
  const { verdict, again } = await searchWith([outage(), outage(), outage(), REPLY]);
  expect([verdict, (await again()).verdict]).toEqual(["rejected", "improved"]);
});
