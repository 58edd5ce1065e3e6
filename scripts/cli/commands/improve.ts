import { inSplit } from "../../../harness/datasets/dataset.ts";
import { type Block, literal } from "../../../harness/text/blocks.ts";
import type { Settings } from "../../../harness/workspace/settings.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import type { Improvement } from "../../../optimizer/gate/improvement.ts";
import { improvementData } from "../../../optimizer/gate/improvement.ts";
import { publicationLines } from "../../../optimizer/github/publication.ts";
import { improve as search } from "../../../optimizer/improve.ts";
import { reproduction } from "../../../optimizer/reproduction.ts";
import { FEWEST_LABELS, hasEnoughLabels, withEnoughTrain } from "../../../optimizer/search/few-labels.ts";
import { SetupError } from "../../../pipeline/base/errors.ts";
import { chosenDatasets, loadAndWarn } from "../datasets.ts";
import type { EngineFlags } from "../options.ts";
import { progress, say, showAndSummarize, warn } from "../terminal.ts";

const SETTING_FLAGS = ["allowUnproven", "maxCalls", "maxCost", "maxMinutes", "repeats", "seed"] as const;

interface Flags extends EngineFlags, Partial<Pick<Settings["improve"], (typeof SETTING_FLAGS)[number]>> {
  switchTo?: string;
  pr?: boolean;
  dryRun?: boolean;
  verbose?: boolean;
}

function report(improvement: Improvement, body?: Block[]): Block[] {
  const { dataset, verdict, reason, stoppedBy } = improvement;
  return [
    { heading: [literal(dataset), `: ${verdict}`] },
    ...(body ?? [{ paragraph: reason }]),
    { list: [...(stoppedBy ? [`The search stopped early, at ${stoppedBy}.`] : []), ...publicationLines(improvement)] },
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
      const dataset = await loadAndWarn(workspace, definition);
      // Unnamed, a dataset that is still too small is passed over. Named, it is an error.
      if (!names.length && (!hasEnoughLabels(dataset) || !inSplit(withEnoughTrain(dataset), "train").length)) {
        warn(`${dataset.name} is skipped: it needs ${FEWEST_LABELS} labels, with some in train.`);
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
      showAndSummarize(
        workspace,
        flags,
        improvementData(improvement),
        report(improvement, change?.body),
        report(improvement, change?.brief),
      );
    } catch (error) {
      // One dataset's trouble must not cost the others their night.
      if (!(error instanceof SetupError) || definitions.length === 1) throw error;
      say(`error: ${definition.name}: ${error.message}`);
      exitCode = 2;
    }
  }
  return exitCode;
}
