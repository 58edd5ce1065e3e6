import { expect, test } from "vitest";
import { settleView } from "../../../dashboard/views/settle.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { pawl, pawlJson } from "../../support/cli.ts";
import { datasetFiles, SLIP_FIELDS } from "../../support/datasets.ts";
import { writeFiles } from "../../support/scratch.ts";
import { ALL_SLIPS, answer, rightly, start, UNLABELLED, unproven } from "../../support/settling.ts";

test.each([
  ["before it was drawn for", false, "has no unproven candidate"],
  ["while it was being settled", true, "A later search rejected this candidate"],
])("a candidate that a later search rejected %s is not shipped", async (_, isStarted, message) => {
  const home = await unproven();
  const questions = isStarted ? (await start(home)).questions : [];
  const owingNothing = UNLABELLED.slice(-6).map((one) => ({ ...one, values: { ...one.values, owed: null } }));
  const labelled = (more) => datasetFiles("slips", { fields: SLIP_FIELDS }, [...ALL_SLIPS.slice(0, 8), ...more]);
  writeFiles(home, labelled(owingNothing));
  expect((await pawlJson(home, ["improve"])).verdict).toBe("rejected");
  expect(settleView(openWorkspace(home), "slips")).toBeNull();
  expect((await pawl(home, ["settle", "slips", "--from", "inbox"])).stderr).toContain(message);
  await expect(answer(home, rightly(questions))).rejects.toThrow(message);

  writeFiles(home, labelled([]));
  expect((await pawlJson(home, ["improve"])).verdict).toBe("unproven");
  expect((await start(home)).verdict).toBe(isStarted ? "improved" : "unproven");
});
