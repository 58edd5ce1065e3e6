import { join } from "node:path";
import { readDefinition } from "../../../harness/datasets/definition.ts";
import { shown } from "../../../harness/files/files.ts";
import { findInputs } from "../../../harness/files/find-inputs.ts";
import { withRunner } from "../../../harness/runner/runner.ts";
import { literal } from "../../../harness/text/blocks.ts";
import { counted } from "../../../harness/text/figures.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { parseDate } from "../../../pipeline/values/date.ts";
import { newDataset } from "../../../service/extraction/new-dataset.ts";
import { recordOf } from "../../../service/extraction/render.ts";
import { checkedLocale } from "../locale.ts";
import type { EngineFlags } from "../options.ts";
import { print, progress, warn, warnOfSome } from "../terminal.ts";

export async function create(name: string, flags: EngineFlags & { from: string; locale?: string }): Promise<number> {
  const locale = checkedLocale(flags.locale);
  const inputs = findInputs([flags.from]);
  const { folder, entries } = await withRunner(openWorkspace(process.cwd()), { ...flags, warn }, (runner) =>
    newDataset(runner, name, inputs, { locale, onProgress: progress(name) }),
  );
  const readIn = readDefinition(name, folder).locale;
  const failures = entries.map(recordOf).filter(({ error }) => error);
  warnOfSome(
    failures.flatMap(({ problems }) => problems),
    "",
  );
  print([
    {
      paragraph: [
        `${counted(entries.length - failures.length, "draft label")} wait for review. None counts as a label until a person has resolved it.`,
      ],
    },
    {
      list: [
        [
          "First go through the fields in ",
          literal(shown(join(folder, "dataset.yaml"))),
          ". If you change them, run this again for new drafts.",
        ],
        `Check its locale too: in ${readIn}, 04/05/2026 is ${parseDate("04/05/2026", readIn)}.`,
        "Then review the drafts, with: pawl serve, or: pawl review list",
        'Last, give each line of labels.jsonl its vendor or template as "group", or gains will look surer than they are.',
      ],
    },
  ]);
  return failures.length ? 1 : 0;
}
