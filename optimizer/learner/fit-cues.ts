import { isAboutName, isAboutNearbyWord, parseFeature } from "../../pipeline/engines/layout/features/wording.ts";
import type { Cue } from "../../pipeline/prompts/cues.ts";
import { MAX_CUES_PER_FIELD } from "../../pipeline/prompts/cues.ts";
import type { Example } from "./examples.ts";
import { MIN_GROUPS } from "./examples.ts";
import { rankingModel, type Share } from "./ranking-model.ts";
import { shortlister } from "./shortlist.ts";

export interface FitOptions {
  /** Weights that apply without being written down. */
  builtIn: ReadonlyMap<string, number>;
  /** The cues that the prompt has now. Changing one has the same price as adding one. */
  inherited: ReadonlyMap<string, number>;
  /** Whether a new feature may be written into a prompt at all. */
  admits(feature: string): boolean;
  /** One set of cues is given for each of these: what a cue must be worth, in log-likelihood, to earn its place. */
  prices: readonly number[];
}

/** What a cue must be worth in each of three sets, from a few strong cues to many fine ones. Dev picks among them. */
export const CUE_PRICES = [0.6, 0.25, 0.1];

/** Pulls each weight towards what it was. */
const SHRINKAGE = 0.7;
const ONE_GROUP_DISCOUNT = 0.2;
/** A weight that has come this close to nothing is taken for nothing. */
const SLIGHTEST_WEIGHT = 0.25;
/** A word that is merely nearby is a landmark only if this share of the groups have it. A rarer one is someone's name. */
const LANDMARK_SHARE = 0.2;
const MAX_STEPS = 80;

/**
 * The share of a cue's gain that is put down to luck. A label, a heading or a column says what a value is. Among thousands
 * of other words some fit by chance, and most of all words that are merely nearby. Of two cues that do the same, the shorter
 * reads better. A corrected document is often the only one of its layout, and then its wording is a safer guess than any trait.
 */
function doubtOf(feature: string, isFromCorrection: boolean): number {
  const hasTerm = Boolean(parseFeature(feature)?.term);
  const isDoubtful = isFromCorrection ? !hasTerm : hasTerm && !isAboutName(feature);
  return (
    0.02 * Math.min(10, feature.split(" ").length) +
    (isDoubtful ? (isFromCorrection ? 0.35 : 0.2) : 0) +
    (isAboutNearbyWord(feature) ? 0.2 : 0)
  );
}

/**
 * Chooses the cues that best separate right candidates from wrong ones: greedily, by how much each makes the
 * labels more likely, refitting all weights after each, and dropping those that later ones have made needless.
 * It gives only the cues that are new or have a new weight.
 */
export function fitCues(examples: readonly Example[], { builtIn, inherited, admits, prices }: FitOptions): Cue[][] {
  const model = rankingModel(examples);
  const weights = new Map<number, number>();
  const chosen = new Set<number>();
  const nameOf = (feature: number) => model.features[feature] ?? "";
  const unwritten = (feature: number) => builtIn.get(nameOf(feature)) ?? 0;
  const prior = (feature: number) => inherited.get(nameOf(feature)) ?? unwritten(feature);
  const setWeight = (feature: number, weight: number) => {
    model.shift(feature, weight - (weights.get(feature) ?? 0));
    weights.set(feature, weight);
  };
  for (const [name, weight] of new Map([...builtIn, ...inherited])) {
    const feature = model.numberOf(name);
    if (feature === undefined) continue;
    setWeight(feature, weight);
  }

  /** How much the log-likelihood rises if a feature's weight does. */
  const rise = (shares: readonly Share[], by: number) => {
    const growth = Math.expm1(by);
    const log = (share: number) => Math.log(Math.max(1e-12, 1 + share * growth));
    return shares.reduce(
      (sum, { example, all, right }) => sum + (examples[example]?.weight ?? 0) * (log(right) - log(all)),
      0,
    );
  };
  const bestShift = (feature: number, shares: readonly Share[], steps: number) => {
    const drift = (weights.get(feature) ?? 0) - prior(feature);
    let by = 0;
    for (let step = 0; step < steps; step++) {
      const factor = Math.exp(by);
      const moved = (share: number) => (share * factor) / (1 + share * (factor - 1));
      let [slope, curve] = [-SHRINKAGE * (drift + by), SHRINKAGE];
      for (const { example, all, right } of shares) {
        const weight = examples[example]?.weight ?? 0;
        slope += weight * (moved(right) - moved(all));
        curve += weight * moved(all) * (1 - moved(all));
      }
      by += Math.max(-1.5, Math.min(1.5, slope / curve));
    }
    return { by, gain: rise(shares, by) - (SHRINKAGE / 2) * ((drift + by) ** 2 - drift ** 2) };
  };
  const refit = (sweeps: number) => {
    for (let sweep = 0; sweep < sweeps; sweep++) {
      for (const feature of chosen)
        setWeight(feature, (weights.get(feature) ?? 0) + bestShift(feature, model.sharesOf(feature), 2).by);
    }
  };

  const refused = new Set<number>();
  const isSupported = (feature: number) => {
    if (inherited.has(nameOf(feature))) return true;
    const having = model.sharesOf(feature).flatMap(({ example }) => examples[example] ?? []);
    const needed = Math.max(MIN_GROUPS, isAboutNearbyWord(nameOf(feature)) ? LANDMARK_SHARE * groupNumbers.size : 0);
    return having.some(({ corrected }) => corrected) || new Set(having.map(({ group }) => group)).size >= needed;
  };
  const groupNumbers = new Map(examples.map(({ group }, index) => [group, index]));
  const groupOf = examples.map(({ group }) => groupNumbers.get(group) ?? 0);
  const isOpen = (feature: number) => {
    if (chosen.has(feature) || refused.has(feature)) return false;
    return inherited.has(nameOf(feature)) || admits(nameOf(feature)) || !refused.add(feature);
  };
  const shortlistOf = shortlister(model, examples, SHRINKAGE);
  const bestNew = () => {
    const shortlist = shortlistOf(isOpen);
    const offers = [...shortlist].map(([feature, shares]) => {
      const { by, gain } = bestShift(feature, shares, 5);
      // What one group alone gains may be a quirk of its layout, so the best group's gain is discounted.
      const byGroup = new Map<number, number>();
      for (const share of shares) {
        if (!examples[share.example]?.corrected)
          byGroup.set(groupOf[share.example] ?? 0, (byGroup.get(groupOf[share.example] ?? 0) ?? 0) + rise([share], by));
      }
      const shared = gain - ONE_GROUP_DISCOUNT * Math.max(0, ...byGroup.values());
      const corrected = shares.filter(({ example }) => examples[example]?.corrected);
      const isFromCorrection = corrected.length > 0 && rise(corrected, by) > gain / 2;
      return { feature, by, gain: shared * (1 - doubtOf(nameOf(feature), isFromCorrection)) };
    });
    return offers.sort((a, b) => b.gain - a.gain).find(({ feature }) => isSupported(feature) || !refused.add(feature));
  };
  const worth = (feature: number, instead = prior(feature)) =>
    -rise(model.sharesOf(feature), instead - (weights.get(feature) ?? 0));
  const prune = (price: number) => {
    while (chosen.size) {
      const [least] = [...chosen]
        .map((feature) => ({ feature, worth: worth(feature) }))
        .sort((a, b) => a.worth - b.worth);
      const added = [...chosen].filter((feature) => !inherited.has(nameOf(feature))).length;
      if (!least || (least.worth >= price && added <= MAX_CUES_PER_FIELD)) return;
      chosen.delete(least.feature);
      setWeight(least.feature, prior(least.feature));
      refit(1);
    }
  };
  /** Where the guide is full, the cues that do least on train make room, whether they are old or new. */
  const surplus = () => {
    const worthOf = (name: string) => {
      const feature = model.numberOf(name);
      return feature === undefined ? 0 : worth(feature, unwritten(feature));
    };
    const names = [...new Set([...[...chosen].map(nameOf), ...inherited.keys()])];
    if (names.length <= MAX_CUES_PER_FIELD) return [];
    const ranked = names.map((name) => ({ name, worth: worthOf(name) })).sort((a, b) => b.worth - a.worth);
    return ranked.slice(MAX_CUES_PER_FIELD).map(({ name }) => name);
  };

  let steps = 0;
  return prices.map((price) => {
    for (; steps < MAX_STEPS; steps++) {
      const next = bestNew();
      if (!next || next.gain < price) break;
      chosen.add(next.feature);
      setWeight(next.feature, (weights.get(next.feature) ?? 0) + next.by);
      refit(1);
    }
    refit(4);
    prune(price / 2);
    const rounded = (weight = 0) => (Math.abs(weight) < SLIGHTEST_WEIGHT ? 0 : Math.round(weight * 10) / 10);
    const changes = new Map([...chosen].map((feature) => [nameOf(feature), rounded(weights.get(feature))]));
    for (const name of surplus()) changes.set(name, builtIn.get(name) ?? 0);
    return [...changes].map(([feature, weight]) => ({ feature, weight })).sort((a, b) => b.weight - a.weight);
  });
}
