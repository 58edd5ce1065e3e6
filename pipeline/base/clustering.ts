/** The share of the smaller set that the other has too. */
export function overlapShare(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  let shared = 0;
  for (const item of a) if (b.has(item)) shared++;
  return shared / Math.max(1, Math.min(a.size, b.size));
}

/** Puts each item with the first-come cluster that it is most like on average, or starts a new one. */
export function cluster<T>(items: readonly T[], keysOf: (item: T) => ReadonlySet<string>, threshold: number): T[][] {
  const clusters: T[][] = [];
  for (const item of items) {
    const likeness = clusters.map(
      (members) =>
        members.reduce((sum, member) => sum + overlapShare(keysOf(item), keysOf(member)), 0) / members.length,
    );
    const best = Math.max(0, ...likeness);
    if (best >= threshold) clusters[likeness.indexOf(best)]?.push(item);
    else clusters.push([item]);
  }
  return clusters.sort((a, b) => b.length - a.length);
}

/** Distinct items, the most frequent first. */
export function byFrequency(items: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]).map(([item]) => item);
}
