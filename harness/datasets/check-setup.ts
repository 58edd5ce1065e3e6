import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { SetupError } from "../../pipeline/base/errors.ts";
import { nearest, suggestion } from "../../pipeline/base/nearest.ts";
import { parseFeature } from "../../pipeline/engines/layout/features/wording.ts";
import { parseCue } from "../../pipeline/prompts/cues.ts";
import { guideFor } from "../../pipeline/prompts/prompt.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { listFolders, shown } from "../files/files.ts";
import { loadPrompts, promptPath } from "../prompts/prompt-files.ts";
import { BUILT_IN_ENGINES, ownSettingsOf } from "../workspace/engine-settings.ts";
import { assertWatchMatches } from "../workspace/watched-files.ts";
import { SETTINGS_FILE, type Workspace } from "../workspace/workspace.ts";
import { DEFINITION_FILE, type Definition } from "./definition.ts";

/** Throws if the default prompts are invalid, or if the settings name a module that is not there. It runs none. */
export function checkSettings(workspace: Workspace): void {
  const { root, settings } = workspace;
  const fail = (message: string) => {
    throw new SetupError(`${shown(join(root, SETTINGS_FILE))}: ${message}`);
  };
  const { engine } = settings;
  const ownSettings = ownSettingsOf(engine);
  const named = typeof engine === "string" && !ownSettings?.url ? engine : ownSettings?.module;
  if (named && !BUILT_IN_ENGINES.includes(named) && !existsSync(resolve(root, named)))
    fail(`the engine "${named}" is neither built in nor a file. ${suggestion(named, BUILT_IN_ENGINES)}`);
  if (ownSettings) assertWatchMatches(root, ownSettings);
  for (const path of settings.evaluators) {
    if (!existsSync(resolve(root, path))) fail(`the evaluator ${path} does not exist. Correct its path.`);
  }
  loadPrompts(workspace, null);
}

/** The folders under `datasets/` that look like a dataset and are passed over. */
export function overlookedFolders({ root }: Workspace): string[] {
  return listFolders(join(root, "datasets")).flatMap((name) => {
    const folder = join(root, "datasets", name);
    const names = readdirSync(folder);
    if (names.includes(DEFINITION_FILE) || !names.some((one) => /^(?:documents$|dataset|label)/i.test(one))) return [];
    const meant = names.find((one) => /^dataset.*\.ya?ml/i.test(one));
    return `${shown(folder)} has no ${DEFINITION_FILE}, so it is not read. ${meant ? `Rename ${meant}.` : "Add one."}`;
  });
}

/** The parts of a dataset's extract prompt that have no effect. Throws if one of its prompts is invalid. */
export function promptWarnings(workspace: Workspace, { name, fields }: Definition): string[] {
  const { prompt } = loadPrompts(workspace, name).extract;
  const leaves = leavesOf(fields);
  const serving = new Set(leaves.map((leaf) => guideFor(prompt, leaf)));
  const unguided = leaves.filter((leaf) => !Object.hasOwn(prompt.fields, leaf.name)).map((leaf) => leaf.name);
  const path = join(workspace.root, promptPath(name, "extract"));
  return Object.entries(prompt.fields).flatMap(([field, guide]) => {
    if (!serving.has(guide)) {
      // A prompt that was copied from the default one has guides for many other fields, which do no harm.
      const meant = existsSync(path) && !Object.hasOwn(fields, field) && nearest(field, unguided);
      return meant ? `${shown(path)}: the guide "${field}" serves no field. Did you mean "${meant}"?` : [];
    }
    return (workspace.settings.engine === "layout" ? (guide.cues ?? []) : [])
      .filter((cue) => !parseFeature(parseCue(cue).feature))
      .map((cue) => `The layout engine ignores the cue "${cue}" of ${field}. Reword it as docs/layout.md shows.`);
  });
}
