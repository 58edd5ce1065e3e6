import { findVersion, findVersions, type KnownVersion, referenceTo } from "../../../harness/history/prompt-versions.ts";
import { perDocumentData } from "../../../harness/reports/run-data.ts";
import { comparisonReport } from "../../../harness/reports/run-report.ts";
import { compareRuns } from "../../../harness/runs/compare-runs.ts";
import { closestPair } from "../../../harness/runs/differences.ts";
import { findRun, type StoredRun } from "../../../harness/runs/run-files.ts";
import { openWorkspace, type Workspace } from "../../../harness/workspace/workspace.ts";
import { SetupError } from "../../../pipeline/base/errors.ts";
import type { JsonFlag } from "../options.ts";
import { show } from "../terminal.ts";

const isVersion = (name: string) => /@\w+$/.test(name);

function runsOf(version: KnownVersion): StoredRun[] {
  const { runs, dataset } = version;
  if (!runs.length)
    throw new SetupError(
      `No stored run has used ${referenceTo(version)}. Get the nightly runs with "pawl history pull", or run "pawl eval ${dataset}" with it in force.`,
    );
  return runs;
}

async function sides(workspace: Workspace, a: string, b: string): Promise<StoredRun[][]> {
  if (isVersion(a) && isVersion(b)) return (await findVersions(workspace, a, b)).map(runsOf);
  const known = findRun(workspace, isVersion(a) ? b : a);
  const side = async (name: string) =>
    isVersion(name) ? runsOf(await findVersion(workspace, name, known.run.dataset)) : [findRun(workspace, name)];
  return [await side(a), await side(b)];
}

export async function compare(a: string, b: string, flags: JsonFlag): Promise<void> {
  const [first = [], second = []] = await sides(openWorkspace(process.cwd()), a, b);
  const pair = closestPair(
    first.map(({ run }) => run),
    second.map(({ run }) => run),
  );
  const [earlier, later] = [first.find(({ run }) => run === pair?.[0]), second.find(({ run }) => run === pair?.[1])];
  if (!earlier || !later) throw new Error("Each side of a comparison has a run");
  const compared = compareRuns(earlier, later);
  const { before, after, differences, leftOutFields, comparison } = compared;
  show(
    flags.json,
    {
      before: before.id,
      after: after.id,
      differences,
      leftOutFields,
      ...comparison,
      perDocument: { before: perDocumentData(before), after: perDocumentData(after) },
    },
    comparisonReport(compared),
  );
}
