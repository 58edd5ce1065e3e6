import type { Block } from "../../harness/text/blocks.ts";
import { nightTables } from "./gate/nights.ts";
import { settlingTables } from "./gate/settling.ts";
import { verdictTables } from "./gate/verdicts.ts";
export async function run(): Promise<Block[]> {
  return [...(await verdictTables()), ...settlingTables(), ...nightTables()];
}
