import { createHash } from "node:crypto";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";

export type Random = ReturnType<typeof seeded>;

export function seeded(seed: string) {
  const generator = mersenne(createHash("sha256").update(seed).digest().readInt32BE());
  const int = (min: number, max: number) => uniformInt(generator, min, max);
  return {
    int,
    chance: (percent: number) => int(1, 100) <= percent,
    digits: (length: number) => Array.from({ length }, () => int(0, 9)).join(""),
    pick: <const T>(pool: readonly T[]): T => cycle(pool, int(0, pool.length - 1)),
    shuffle<T>(pool: readonly T[]): T[] {
      const remaining = [...pool];
      return pool.flatMap(() => remaining.splice(int(0, remaining.length - 1), 1));
    },
  };
}

export type Habits = ReturnType<typeof habitsOf>;

/** An issuer's fixed choices: the same question always gets the same answer, in whatever order it is asked. */
export function habitsOf(issuer: string) {
  const about = (topic: string) => seeded(`${issuer}/${topic}`);
  return {
    about,
    has: (feature: string, percent: number) => about(feature).chance(percent),
    prefers: <const T>(...pool: readonly T[]): T => about(JSON.stringify(pool)).pick(pool),
  };
}

export function cycle<T>(pool: readonly T[], index: number): T {
  const item = pool[index % pool.length];
  if (item === undefined) throw new RangeError("Cannot choose from an empty pool.");
  return item;
}
