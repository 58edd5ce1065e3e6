/** Stakes, each with the share of the capital that plays it. The middle one suits winning three times in four. */
const STAKES = [
  { stake: 0.25, share: 0.1 },
  { stake: 0.5, share: 0.8 },
  { stake: 0.75, share: 0.1 },
];

/**
 * A betting test: gives a function that takes each result in turn, from -1 to 1, and returns the capital so far. Unless
 * the results' mean is above 0, the chance that the capital ever reaches 1 / α is at most α (Ville's inequality), however
 * often it is looked at and whatever the stakes are.
 */
export function betOnGain(): (result: number) => number {
  let capitals = STAKES.map(({ share }) => share);
  return (result) => {
    capitals = STAKES.map(({ stake }, index) => (capitals[index] ?? 0) * (1 + stake * result));
    return capitals.reduce((sum, capital) => sum + capital);
  };
}

/** The same test of whether the mean is below `least`, staked as suits a mean of 0. */
export function betOnLessThan(least: number): (result: number) => number {
  let capital = 1;
  return (result) => {
    capital *= 1 + (least / (1 - least ** 2)) * (least - result);
    return capital;
  };
}

/** About how many results of 1 or -1 it takes to reach 1 / α, if this share of them are 1. */
export function resultsToProve(winning: number, alpha: number): number {
  const counts = STAKES.map(({ stake, share }) => {
    const growth = winning * Math.log(1 + stake) + (1 - winning) * Math.log(1 - stake);
    return growth > 0 ? Math.log(1 / alpha / share) / growth : Infinity;
  });
  return Math.min(...counts);
}

/** The chance of at least this many losses, if each of the wins and losses could as well have gone the other way. */
export function signTest(wins: number, losses: number): number {
  let [term, sum] = [0.5 ** (wins + losses), 0];
  for (let count = 0; count <= wins; count++) {
    sum += term;
    term *= (wins + losses - count) / (count + 1);
  }
  return sum;
}
