import { basename } from "node:path";
import { createTwoFilesPatch } from "diff";
import { datasetNames } from "../../../harness/datasets/dataset.ts";
import { shown } from "../../../harness/files/files.ts";
import {
  findVersion,
  findVersions,
  type KnownVersion,
  knownVersions,
  promptNamed,
  promptOwners,
  referenceTo,
  restoreVersion,
} from "../../../harness/history/prompt-versions.ts";
import { comparedTexts } from "../../../harness/prompts/compared-texts.ts";
import { promptTextOf } from "../../../harness/prompts/prompt-files.ts";
import { engineName } from "../../../harness/runs/differences.ts";
import { literal } from "../../../harness/text/blocks.ts";
import { score, someOf } from "../../../harness/text/figures.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { SCORE_OF } from "../../../optimizer/search/attempt.ts";
import { SetupError } from "../../../pipeline/base/errors.ts";
import { suggestion } from "../../../pipeline/base/nearest.ts";
import { PROMPT_NAMES } from "../../../pipeline/prompts/prompt.ts";
import type { JsonFlag } from "../options.ts";
import { print, printJson, say } from "../terminal.ts";

function entryOf({ dataset, name, prompt, hash, state, runs }: KnownVersion) {
  const run = (runs.findLast((one) => one.run.split === "test") ?? runs.at(-1))?.run;
  const scored = run && {
    run: run.id,
    split: run.split,
    engine: engineName(run),
    score: run.summary.scores[SCORE_OF[name]] ?? null,
  };
  const version = prompt.files ? null : prompt.version;
  return { dataset, prompt: name, version, hash, state, change: prompt.change, scored: scored ?? null };
}

export async function log(first: string | undefined, second: string | undefined, flags: JsonFlag): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  const owners = promptOwners(workspace);
  const known = [...new Set([...owners, ...datasetNames(workspace)])];
  const [dataset, prompt] =
    !second && PROMPT_NAMES.some((name) => name === first) && !known.includes(first ?? "")
      ? [undefined, first]
      : [first && basename(first), second];
  if (dataset && !known.includes(dataset))
    throw new SetupError(`No prompts or runs are known for "${dataset}". ${suggestion(dataset, known)}`);
  if (!known.length) say("No dataset has prompts or runs yet. Start with: pawl eval");
  for (const owner of dataset ? [dataset] : owners) {
    const versions = await Promise.all(
      (prompt ? [promptNamed(prompt)] : PROMPT_NAMES).map((name) => knownVersions(workspace, owner, name)),
    );
    // A dataset has either documents or questions, and no use for the other's prompts.
    const used = versions.filter((some) => some.some(({ runs }) => runs.length));
    const entries = (used.length ? used : versions).flatMap((some) => some.map(entryOf).reverse());
    const rows = entries.map(({ prompt: name, version, hash, state, change, scored }) => [
      `${name}@${version ?? hash.slice(0, 8)}`,
      hash.slice(0, 8),
      state,
      scored ? literal(`${score(scored.score)} on ${scored.split}, ${scored.engine}`) : "-",
      literal(change),
    ]);
    if (flags.json) entries.forEach(printJson);
    else
      print([{ heading: literal(owner) }, { header: ["version", "hash", "state", "score", "change"], rows, left: 5 }]);
  }
}

export async function diff(a: string, b: string | undefined): Promise<void> {
  const [before, after] = await findVersions(openWorkspace(process.cwd()), a, b ?? a.replace(/@\w+$/, ""));
  const texts = comparedTexts(after.name, promptTextOf(before), promptTextOf(after));
  const changed = texts.filter((one) => one.before !== one.after);
  print(
    (changed.length ? changed : texts).map(({ file, before: was, after: is }) => {
      const nameOf = (one: KnownVersion) =>
        one.prompt.files ? `${file} (${referenceTo(one)})` : `${one.dataset}/${referenceTo(one)}`;
      return { code: createTwoFilesPatch(nameOf(before), nameOf(after), was, is).replace(/^=+\n|\r(?=\n)/g, "") };
    }),
  );
}

export async function restore(reference: string): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  const { paths, version } = restoreVersion(workspace, await findVersion(workspace, reference));
  print([{ paragraph: ["Wrote ", ...someOf(paths.map(shown)), ` as version ${version}.`] }]);
}
