import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pawlJson } from "../../support/cli.ts";
import { datasetFiles } from "../../support/datasets.ts";
import { columns } from "../../support/layout.ts";
import { scratch } from "../../support/scratch.ts";

const TOWNS = ["Leeds", "York", "Hull", "Bath", "Ely", "Wells", "Ripon"];
const FIELDS = { trips: { type: "list", fields: { vehicle: "id", place: "text", distance: "money" } } };

function log(file, split, start) {
  const groups = Array.from({ length: 10 }, (_, group) =>
    TOWNS.map((place, stop) => ({
      vehicle: `${start + 7 * group}`,
      place,
      distance: (stop % 2 ? -1 : 1) * (start + 11 * stop + group + 0.5),
    })),
  );
  const lines = groups.flatMap((trips) => [
    `Lorry ${trips[0].vehicle}`,
    ...trips.map(({ place, distance }, stop) => [
      stop + 1,
      place,
      Math.abs(distance).toFixed(2),
      distance < 0 ? "Back" : "Out",
      (stop + 3).toFixed(2),
    ]),
  ]);
  const text = `Quillon Haulage\n\n${columns([6, 12, -9, 8, -6], ["Leg", "Reached", "Covered", "Way", "Fuel"], ...lines)}`;
  return { file, split, text, values: { trips: groups.flat() } };
}

test("one labelled document with many rows teaches the columns, the headings and the signs, and no name", async () => {
  const home = scratch(
    datasetFiles("logs", { fields: FIELDS }, [log("a.txt", "train", 100), log("b.txt", "test", 340)]),
  );
  expect(await pawlJson(home, ["improve", "--allow-unproven"])).toMatchObject({ verdict: "unproven", after: 1 });
  expect(readFileSync(join(home, "prompts/logs/extract.yaml"), "utf8")).not.toMatch(/quillon|haulage|leeds/i);
});
