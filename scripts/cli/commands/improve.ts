import { type Block, literal } from "../../../harness/text/blocks.ts";
import { someOf } from "../../../harness/text/figures.ts";
import type { Settings } from "../../../harness/workspace/settings.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import type { PromptChange } from "../../../optimizer/github/prompt-change.ts";
import { improve as search } from "../../../optimizer/improve.ts";
import type { Improvement } from "../../../optimizer/improvement.ts";
import { improvementData } from "../../../optimizer/improvement.ts";
import { reproduction } from "../../../optimizer/reproduction.ts";
import { SetupError } from "../../../pipeline/base/errors.ts";
import { chosenDatasets, loadAndWarn } from "../datasets.ts";
import type { EngineFlags } from "../options.ts";
import { progress, say, showAndSummarize, warn } from "../terminal.ts";

const SETTING_FLAGS = ["allowUnproven", "maxCalls", "maxCost", "maxMinutes", "repeats", "seed"] as const;

interface Flags extends EngineFlags, Partial<Pick<Settings["improve"], (typeof SETTING_FLAGS)[number]>> {
  pr?: boolean;
  dryRun?: boolean;
}

function report(
  { dataset, verdict, reason, stoppedBy, changed, pullRequest, note }: Improvement,
  change: PromptChange | null,
): Block[] {
  const ending = [
    stoppedBy && `The search stopped early, at ${stoppedBy}.`,
    pullRequest
      ? ["Pull request: ", literal(pullRequest)]
      : changed.length
        ? ["Wrote ", ...someOf(changed)]
        : "No prompt was changed.",
    note,
  ];
  return [
    { heading: [literal(dataset), `: ${verdict}`] },
    ...(change?.body ?? [{ paragraph: reason }]),
    { list: ending.filter((line) => line !== null) },
  ];
}

export async function improve(names: string[], flags: Flags): Promise<number> {
  const workspace = openWorkspace(process.cwd());
  const given = SETTING_FLAGS.flatMap((name) => (flags[name] === undefined ? [] : [[name, flags[name]]]));
  const settings: Settings["improve"] = { ...workspace.settings.improve, ...Object.fromEntries(given) };
  const destination = flags.dryRun ? "nowhere" : flags.pr ? "pull-request" : "files";
  const definitions = chosenDatasets(workspace, names);
  let exitCode = 0;
  for (const definition of definitions) {
    try {
      const dataset = loadAndWarn(definition);
      // Unnamed, a dataset that is still too small to split is passed over. Named, it is an error.
      if (!names.length && new Set(dataset.documents.map(({ split }) => split)).size < 3) {
        warn(`${dataset.name} is skipped: it needs documents in train, dev and test.`);
        continue;
      }
      const command = reproduction(workspace, dataset, flags, settings.seed);
      const { improvement, change } = await search(workspace, dataset, {
        ...flags,
        settings,
        destination,
        command,
        say,
        warn,
        progress,
      });
      showAndSummarize(workspace, flags.json, improvementData(improvement), report(improvement, change));
    } catch (error) {
      // One dataset's trouble must not cost the others their night.
      if (!(error instanceof SetupError) || definitions.length === 1) throw error;
      say(`error: ${definition.name}: ${error.message}`);
      exitCode = 2;
    }
  }
  return exitCode;
}
