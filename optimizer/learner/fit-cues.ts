import { isAboutName, isAboutNearbyWord, understand } from "../../pipeline/engines/layout/features/wording.ts";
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
  /** Whether a new statement may be written into a prompt at all. */
  admits(statement: string): boolean;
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
function doubtOf(statement: string, isFromCorrection: boolean): number {
  const hasTerm = Boolean(understand(statement)?.term);
  const isDoubtful = isFromCorrection ? !hasTerm : hasTerm;
  return (
    0.02 * Math.min(10, statement.split(" ").length) +
    (isDoubtful ? (isFromCorrection ? 0.35 : 0.2) : 0) +
    (isAboutNearbyWord(statement) ? 0.2 : 0)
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
  const nameOf = (statement: number) => model.statements[statement] ?? "";
  const unwritten = (statement: number) => builtIn.get(nameOf(statement)) ?? 0;
  const prior = (statement: number) => inherited.get(nameOf(statement)) ?? unwritten(statement);
  const setWeight = (statement: number, weight: number) => {
    model.shift(statement, weight - (weights.get(statement) ?? 0));
    weights.set(statement, weight);
  };
  for (const [name, weight] of new Map([...builtIn, ...inherited])) {
    const statement = model.numberOf(name);
    if (statement === undefined) continue;
    setWeight(statement, weight);
    if (inherited.has(name)) chosen.add(statement);
  }

  /** How much the log-likelihood rises if a statement's weight does. */
  const rise = (shares: readonly Share[], by: number) => {
    const growth = Math.expm1(by);
    const log = (share: number) => Math.log(Math.max(1e-12, 1 + share * growth));
    return shares.reduce(
      (sum, { example, all, right }) => sum + (examples[example]?.weight ?? 0) * (log(right) - log(all)),
      0,
    );
  };
  const bestShift = (statement: number, shares: readonly Share[], steps: number) => {
    const drift = (weights.get(statement) ?? 0) - prior(statement);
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
      for (const statement of chosen)
        setWeight(statement, (weights.get(statement) ?? 0) + bestShift(statement, model.sharesOf(statement), 2).by);
    }
  };

  const refused = new Set<number>();
  const isSupported = (statement: number) => {
    const having = model.sharesOf(statement).flatMap(({ example }) => examples[example] ?? []);
    const needed = Math.max(MIN_GROUPS, isAboutNearbyWord(nameOf(statement)) ? LANDMARK_SHARE * groupNumbers.size : 0);
    return having.some(({ corrected }) => corrected) || new Set(having.map(({ group }) => group)).size >= needed;
  };
  const groupNumbers = new Map(examples.map(({ group }, index) => [group, index]));
  const groupOf = examples.map(({ group }) => groupNumbers.get(group) ?? 0);
  const isOpen = (statement: number) => {
    if (chosen.has(statement) || refused.has(statement)) return false;
    return admits(nameOf(statement)) || !refused.add(statement);
  };
  const shortlistOf = shortlister(model, examples, SHRINKAGE);
  const bestNew = () => {
    const shortlist = shortlistOf(isOpen);
    const options = [...shortlist].map(([statement, shares]) => {
      const { by, gain } = bestShift(statement, shares, 5);
      // What one group alone gains may be a quirk of its layout, so the best group's gain is discounted.
      const byGroup = new Map<number, number>();
      for (const share of shares) {
        if (!examples[share.example]?.corrected)
          byGroup.set(groupOf[share.example] ?? 0, (byGroup.get(groupOf[share.example] ?? 0) ?? 0) + rise([share], by));
      }
      const shared = gain - ONE_GROUP_DISCOUNT * Math.max(0, ...byGroup.values());
      const corrected = shares.filter(({ example }) => examples[example]?.corrected);
      const isFromCorrection = corrected.length > 0 && rise(corrected, by) > gain / 2;
      return { statement, by, gain: shared * (1 - doubtOf(nameOf(statement), isFromCorrection)) };
    });
    return options
      .sort((a, b) => b.gain - a.gain)
      .find(({ statement }) => isSupported(statement) || !refused.add(statement));
  };
  const worth = (statement: number) =>
    -rise(model.sharesOf(statement), unwritten(statement) - (weights.get(statement) ?? 0));
  // Train's layouts may all share one order, which then explains everything. A label still holds in the next layout.
  const isStandingName = (name: string, weight: number) =>
    isAboutName(name) && weight / (inherited.get(name) ?? Infinity) >= 0.5;
  const worthKeeping = (statement: number) =>
    isStandingName(nameOf(statement), weights.get(statement) ?? 0)
      ? Number.MAX_VALUE
      : worth(statement) * (inherited.has(nameOf(statement)) ? BENEFIT_OF_DOUBT : 1);
  const prune = (price: number) => {
    while (chosen.size) {
      const [least] = [...chosen]
        .map((statement) => ({
          statement,
          worth: worthKeeping(statement),
        }))
        .sort((a, b) => a.worth - b.worth);
      if (!least || (least.worth >= price && chosen.size <= MAX_CUES_PER_FIELD)) return;
      chosen.delete(least.statement);
      setWeight(least.statement, unwritten(least.statement));
      refit(1);
    }
  };

  refit(3);
  let steps = 0;
  return prices.map((price) => {
    for (; steps < MAX_STEPS; steps++) {
      const next = bestNew();
      if (!next || next.gain < price) break;
      chosen.add(next.statement);
      setWeight(next.statement, (weights.get(next.statement) ?? 0) + next.by);
      refit(1);
    }
    refit(4);
    prune(price / 2);
    const cues = [...chosen].map((statement) => ({
      statement: nameOf(statement),
      weight: Math.round((weights.get(statement) ?? 0) * 10) / 10,
    }));
    return cues.sort((a, b) => b.weight - a.weight);
  });
}
