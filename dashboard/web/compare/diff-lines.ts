import { diffLines } from "diff";

export interface DiffLine {
  kind: "same" | "added" | "removed";
  text: string;
  /** In the earlier text for a removed line, and otherwise in the later. */
  number: number;
}

/** Unchanged lines that are folded away. */
export interface Fold {
  kind: "fold";
  lines: DiffLine[];
}

const CONTEXT = 2;

function folded(lines: DiffLine[], isFirst: boolean, isLast: boolean): (DiffLine | Fold)[] {
  const [start, end] = [isFirst ? 0 : CONTEXT, lines.length - (isLast ? 0 : CONTEXT)];
  if (end - start < 2) return lines;
  return [...lines.slice(0, start), { kind: "fold", lines: lines.slice(start, end) }, ...lines.slice(end)];
}

export function diffOf(before: string, after: string): (DiffLine | Fold)[] {
  const parts = diffLines(before, after, { stripTrailingCr: true, ignoreNewlineAtEof: true });
  const next = { before: 1, after: 1 };
  return parts.flatMap(({ added, removed, value }, index) => {
    const kind = added ? "added" : removed ? "removed" : "same";
    const first = removed ? next.before : next.after;
    const texts = value.replace(/\n$/, "").split("\n");
    const lines = texts.map((text, offset): DiffLine => ({ kind, text, number: first + offset }));
    if (!added) next.before += lines.length;
    if (!removed) next.after += lines.length;
    return kind === "same" ? folded(lines, index === 0, index === parts.length - 1) : lines;
  });
}
