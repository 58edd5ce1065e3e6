import { join } from "node:path";
import { DEFINITION_FILE } from "../../../harness/datasets/definition.ts";
import { shown } from "../../../harness/files/files.ts";
import { withRunner } from "../../../harness/runner/runner.ts";
import { literal } from "../../../harness/text/blocks.ts";
import { counted, someOf } from "../../../harness/text/figures.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { leavesOf } from "../../../pipeline/records/fields.ts";
import { parseDate } from "../../../pipeline/values/date.ts";
import { newDataset } from "../../../service/extraction/new-dataset.ts";
import { recordOf } from "../../../service/extraction/render.ts";
import { checkedLocale } from "../locale.ts";
import type { EngineFlags } from "../options.ts";
import { print, progress, warn, warnOfSome } from "../terminal.ts";

type Flags = EngineFlags & { from?: string; fields?: string; locale?: string };

export async function create(name: string, { from, fields, locale, ...flags }: Flags): Promise<number> {
  const options = { from, fields, locale: checkedLocale(locale), onProgress: progress(name) };
  const { definition, entries, isSuggested } = await withRunner(
    openWorkspace(process.cwd()),
    { ...flags, warn },
    (runner) => newDataset(runner, name, options),
  );
  const failures = entries.map(recordOf).filter(({ error }) => error);
  warnOfSome(
    failures.flatMap(({ problems }) => problems),
    "",
  );
  const drafts = entries.length - failures.length;
  const path = literal(shown(join(definition.folder, DEFINITION_FILE)));
  const names = leavesOf(definition.fields).map((leaf) => leaf.name);
  print([
    {
      paragraph: drafts
        ? `${counted(drafts, "document")} to label. Run "pawl serve", and open Review.`
        : "No document is left to label.",
    },
    {
      list: [
        [isSuggested ? "Suggested fields: " : "Fields: ", ...someOf(names, 20)],
        ["To change them, edit ", path, ` and run: pawl dataset new ${name}`],
        `The locale is ${definition.locale}, in which 04/05/2026 is ${parseDate("04/05/2026", definition.locale)}. It is set in the same file.`,
      ],
    },
  ]);
  return failures.length ? 1 : 0;
}
