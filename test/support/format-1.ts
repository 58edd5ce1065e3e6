import { cpSync, renameSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "./scratch.ts";

/** Two of the fixture's runs, and two of its documents. */
export const [BEFORE, AFTER] = ["20261221-065934-notes-bff0cb", "20261221-065934-notes-addf5d"];
export const [CORRECTED, WAITING] = ["0bb93173a8fa060d", "d7e69f003dbeb1e9"];

/** A copy of the fixture, which keeps `.pawl` under another name because git ignores that one. */
export function stored() {
  const home = scratch();
  cpSync(new URL("../fixtures/format-1", import.meta.url), home, { recursive: true });
  renameSync(join(home, "state"), join(home, ".pawl"));
  return home;
}
