import { EPSILON } from "../../evaluators/summary/comparison.ts";
import { fieldMeasure, scoreMeasure } from "../../evaluators/summary/document-score.ts";
import { measured } from "../../evaluators/summary/summary.ts";
import { counted } from "../../harness/text/figures.ts";
import { namesSeveral, parseFeature } from "../../pipeline/engines/layout/features/wording.ts";
import type { Cue } from "../../pipeline/prompts/cues.ts";
import { cueText, MAX_CUES_PER_FIELD, parseCue } from "../../pipeline/prompts/cues.ts";
import { SCORE_OF } from "../search/attempt.ts";
import type { Draft, Edit } from "../search/edit.ts";
import { guideNamed } from "../search/edit.ts";
import type { Round } from "../search/round.ts";
import type { Search } from "../search/search.ts";
import { promptWith, tryOut } from "../search/search.ts";
import { sizeFault } from "../search/size-cap.ts";

const listOf = (cues: readonly string[]) => cues.map(parseCue);

function cueSummary(before: readonly string[], after: readonly string[]): string {
  const weights = new Map(listOf(before).map(({ feature, weight }) => [feature, weight]));
  const next = listOf(after);
  const added = next.filter(({ feature }) => !weights.has(feature));
  const parts = [
    [added.length, "added"],
    [next.filter(({ feature, weight }) => (weights.get(feature) ?? weight) !== weight).length, "reweighted"],
    [before.length + added.length - after.length, "removed"],
  ] as const;
  const counts = parts.flatMap(([count, verb]) => (count ? `${counted(count, "cue")} ${verb}` : [])).join(", ");
  const strongest = added.sort((a, b) => b.weight - a.weight).slice(0, 2);
  const named = strongest.map(({ feature, weight }) => (weight < 0 ? `not ${feature}` : feature));
  return named.length ? `${counts}${added.length > named.length ? ", such as" : ""}: ${named.join("; ")}` : counts;
}

/**
 * For each field, the set of cues that does best on dev and on the corrected documents. Of equals it takes the shortest,
 * and where that only ties with the prompt as it is, train decides. `learned` has each field's sets, the shortest first.
 */
export async function bestCues(
  search: Search,
  { prompt, kept }: Round,
  learned: Map<string, string[][]>,
): Promise<Draft[]> {
  const current = await promptWith(search, prompt, kept);
  const guideOf = (field: string) => guideNamed(prompt, current, field, search.dataset.fields);
  const editOf = (field: string, cues: string[] = []): Edit => ({
    field,
    guides: { [field]: { ...guideOf(field), note: undefined, cues } },
  });
  const levels = [...learned.values()][0]?.length ?? 0;
  const documents = [...search.dev, ...search.train.filter(({ corrected }) => corrected)];
  const scoresWith = async (edits: Edit[]) => (await tryOut(search, prompt, [...kept, ...edits], documents)).scores;
  // With one set there is nothing to choose, and dev is spared.
  const runs = levels > 1 ? [await scoresWith([])] : [];
  for (let level = 0; runs.length && level < levels; level++) {
    const edits = [...learned].map(([field, sets]) => editOf(field, sets[level]));
    const content = await promptWith(search, prompt, [...kept, ...edits]);
    if (level === 0 || !sizeFault(current, content, search.settings.maxPromptSize)) runs.push(await scoresWith(edits));
  }
  return [...learned].flatMap(([field, sets]) => {
    const measure = prompt === "extract" ? fieldMeasure(field) : scoreMeasure(SCORE_OF[prompt]);
    const [before = 0, ...scores] = runs.map((run) => measured(run, measure) ?? 0);
    const best = Math.max(
      0,
      scores.findIndex((score) => score > Math.max(...scores) - EPSILON),
    );
    const summary = cueSummary(guideOf(field).cues ?? [], sets[best] ?? []);
    const refused = (scores[best] ?? before) < before - EPSILON ? "it does worse on dev" : undefined;
    return summary ? { edit: editOf(field, sets[best]), summary, mistake: "", refused } : [];
  });
}

/** Cues that were there keep their places and their wording, so that the diff is small. Prose for a model stays as it is. */
export function withChangedCues(
  cues: readonly string[],
  changed: readonly Cue[],
  builtIn: ReadonlyMap<string, number>,
): string[] {
  const waiting = new Map(changed.map((cue) => [cue.feature, cue]));
  const written = (cue: Cue, feature = cue.feature) =>
    cue.weight === (builtIn.get(cue.feature) ?? 0) ? [] : cueText({ feature, weight: cue.weight });
  const kept = cues.flatMap((text) => {
    if (namesSeveral(text)) return text;
    const { feature } = parseCue(text);
    const cue = waiting.get(parseFeature(feature)?.feature ?? feature);
    waiting.delete(cue?.feature ?? "");
    return cue ? written(cue, feature) : text;
  });
  return [...kept, ...[...waiting.values()].flatMap((cue) => written(cue))].slice(
    0,
    Math.max(MAX_CUES_PER_FIELD + kept.filter(namesSeveral).length, kept.length),
  );
}
