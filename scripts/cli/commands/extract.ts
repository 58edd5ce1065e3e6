import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { extractToFolder } from "../../../service/extraction/extract-to-folder.ts";
import { checkedLocale } from "../locale.ts";
import type { EngineFlags } from "../options.ts";
import { progress, show, warn, warnOfSome } from "../terminal.ts";

interface Flags extends EngineFlags {
  out: string;
  as?: string;
  locale?: string;
  judge?: boolean;
}

export async function extract(paths: string[], flags: Flags): Promise<number> {
  const workspace = openWorkspace(process.cwd());
  const options = { ...flags, locale: checkedLocale(flags.locale), warn, onProgress: progress("extract") };
  const { data, records, findings, report } = await extractToFolder(workspace, paths, options);
  warnOfSome(findings, "");
  warnOfSome(
    records.flatMap(({ error, problems }) => (error ? problems : [])),
    "They are all in records.jsonl.",
    20,
  );
  show(flags.json, data, report);
  return records.some(({ error }) => error) ? 1 : 0;
}
