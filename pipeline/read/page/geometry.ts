import type { Box } from "./document.ts";

/** Clockwise quarter turns. */
export type Turns = 0 | 1 | 2 | 3;

export interface Size {
  width: number;
  height: number;
}

export function quarterTurns(count: number): Turns {
  return ([0, 1, 2, 3] as const)[((count % 4) + 4) % 4] ?? 0;
}

export function turnSize({ width, height }: Size, turns: Turns): Size {
  return turns % 2 === 0 ? { width, height } : { width: height, height: width };
}

/** Where a box lies once its page, of the given size, has been turned. */
export function turnBox({ left, top, right, bottom }: Box, { width, height }: Size, turns: Turns): Box {
  if (turns === 1) return { left: height - bottom, top: left, right: height - top, bottom: right };
  if (turns === 2) return { left: width - right, top: height - bottom, right: width - left, bottom: height - top };
  if (turns === 3) return { left: top, top: width - right, right: bottom, bottom: width - left };
  return { left, top, right, bottom };
}

export function rounded(value: number): number {
  // Adding zero turns -0 into 0, as a trip through JSON would.
  return Math.round(value * 100) / 100 + 0;
}

export function roundedBox({ left, top, right, bottom }: Box): Box {
  return { left: rounded(left), top: rounded(top), right: rounded(right), bottom: rounded(bottom) };
}

export function quantile(values: readonly number[], share: number): number | undefined {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)];
}
