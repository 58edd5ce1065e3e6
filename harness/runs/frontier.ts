import type { Run } from "./run-files.ts";

// The dashboard's bundle holds this file, so it reads no files.

interface Figures {
  score: number | null | undefined;
  cost: number | undefined;
}

/** The score that says whether a document got better. Questions have no extraction, and lead with their first. */
export function mainScore({ summary }: Run): string {
  return "extraction" in summary.scores ? "extraction" : (Object.keys(summary.scores)[0] ?? "");
}

/** Those that no other beats on score or on cost while matching it on the other. One with an unknown figure takes no part. */
export function unbeaten<T>(items: readonly T[], figuresOf: (item: T) => Figures): T[] {
  const known = items.flatMap((item) => {
    const { score, cost } = figuresOf(item);
    return typeof score === "number" && cost !== undefined ? { item, score, cost } : [];
  });
  return known
    .filter(
      ({ score, cost }) =>
        !known.some(
          (other) => other.score >= score && other.cost <= cost && (other.score > score || other.cost < cost),
        ),
    )
    .map(({ item }) => item);
}
