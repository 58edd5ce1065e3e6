import { isAboutName, isAboutNearbyWord, parseFeature } from "../../pipeline/engines/layout/features/wording.ts";
import { type Cue, MAX_CUES_PER_FIELD } from "../../pipeline/prompts/cues.ts";
import type { Example } from "./examples.ts";
import { MIN_GROUPS } from "./examples.ts";
import { rankingModel, type Share } from "./ranking-model.ts";
import { shortlister } from "./shortlist.ts";

export interface FitOptions {
  /** Weights that apply without being written down. */
  builtIn: ReadonlyMap<string, number>;
  /** The cues that the prompt has now. The fit starts from them, and leans towards them. */
  inherited: ReadonlyMap<string, number>;
  /** Whether a new feature may be written into a prompt at all. */
  admits(feature: string): boolean;
  /** One set of cues is given for each of these: what a cue must be worth, in log-likelihood, to earn its place. */
  prices: readonly number[];
}

/** What a cue must be worth in each proposal. Dev picks among them. */
export const CUE_PRICES = [
  { name: "strong cues", price: 0.6 },
  { name: "cues", price: 0.25 },
  { name: "many fine cues", price: 0.1 },
];

/** Pulls each weight towards what it was. */
const SHRINKAGE = 0.7;
const ONE_GROUP_DISCOUNT = 0.2;
/** A cue that someone wrote may be for wordings that train has few of. */
const BENEFIT_OF_DOUBT = 5;
/** A word that is merely nearby is a landmark only if this share of the groups have it. A rarer one is someone's name. */
const LANDMARK_SHARE = 0.2;
const MAX_STEPS = 80;

/**
 * The share of a cue's gain that is put down to luck. Among thousands of words some fit by chance, and most of all
 * words that are merely nearby. Of two cues that do the same, the shorter reads better and holds more widely. A
 * corrected document is often the only one of its layout, and then its wording is a safer guess than any trait.
 */
function doubtOf(feature: string, isFromCorrection: boolean): number {
  const hasTerm = Boolean(parseFeature(feature)?.term);
  const isDoubtful = isFromCorrection ? !hasTerm : hasTerm;
  return (
    0.02 * Math.min(10, feature.split(" ").length) +
    (isDoubtful ? (isFromCorrection ? 0.35 : 0.2) : 0) +
    (isAboutNearbyWord(feature) ? 0.2 : 0)
  );
}

/**
 * Chooses the cues that best separate right candidates from wrong ones: greedily, by how much each makes the
 * labels more likely, refitting all weights after each, and dropping those that later ones have made needless.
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
    if (inherited.has(name)) chosen.add(feature);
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
    const having = model.sharesOf(feature).flatMap(({ example }) => examples[example] ?? []);
    const needed = Math.max(MIN_GROUPS, isAboutNearbyWord(nameOf(feature)) ? LANDMARK_SHARE * groupNumbers.size : 0);
    return having.some(({ corrected }) => corrected) || new Set(having.map(({ group }) => group)).size >= needed;
  };
  const groupNumbers = new Map(examples.map(({ group }, index) => [group, index]));
  const groupOf = examples.map(({ group }) => groupNumbers.get(group) ?? 0);
  const isOpen = (feature: number) => {
    if (chosen.has(feature) || refused.has(feature)) return false;
    return admits(nameOf(feature)) || !refused.add(feature);
  };
  const shortlistOf = shortlister(model, examples, SHRINKAGE);
  const bestNew = () => {
    const shortlist = shortlistOf(isOpen);
    const options = [...shortlist].map(([feature, shares]) => {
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
    return options.sort((a, b) => b.gain - a.gain).find(({ feature }) => isSupported(feature) || !refused.add(feature));
  };
  const worth = (feature: number) => -rise(model.sharesOf(feature), unwritten(feature) - (weights.get(feature) ?? 0));
  // Train's layouts may all share one order, which then explains everything. A label still holds in the next layout.
  const isStandingName = (name: string, weight: number) =>
    isAboutName(name) && weight / (inherited.get(name) ?? Infinity) >= 0.5;
  const worthKeeping = (feature: number) =>
    isStandingName(nameOf(feature), weights.get(feature) ?? 0)
      ? Number.MAX_VALUE
      : worth(feature) * (inherited.has(nameOf(feature)) ? BENEFIT_OF_DOUBT : 1);
  const prune = (price: number) => {
    while (chosen.size) {
      const [least] = [...chosen]
        .map((feature) => ({
          feature,
          worth: worthKeeping(feature),
        }))
        .sort((a, b) => a.worth - b.worth);
      if (!least || (least.worth >= price && chosen.size <= MAX_CUES_PER_FIELD)) return;
      chosen.delete(least.feature);
      setWeight(least.feature, unwritten(least.feature));
      refit(1);
    }
  };

  refit(3);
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
    const cues = [...chosen].map((feature) => ({
      feature: nameOf(feature),
      weight: Math.round((weights.get(feature) ?? 0) * 10) / 10,
    }));
    return cues.sort((a, b) => b.weight - a.weight);
  });
}
