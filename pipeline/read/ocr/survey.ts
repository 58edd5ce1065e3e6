import type { Box } from "../page/document.ts";
import { quantile } from "../page/geometry.ts";
import { INK, type Raster } from "./raster.ts";
import { darkRegions } from "./regions.ts";

/** What the blots of ink on a page tell before any of it is read. */
export interface Survey {
  /** The usual height of a letter, in pixels. */
  letterSize: number;
  /** Whether the lines run up or down the picture. */
  isSideways: boolean;
  /** The clockwise tilt of the lines, in degrees. */
  skew: number;
}

interface Point {
  x: number;
  y: number;
}

const STEEPEST_SKEW = 15;
const SKEW_STEP = 0.2;
/** With fewer letters, an alignment may be chance. */
const FEWEST_LETTERS = 25;
const MOST_LETTERS = 20_000;

/** Undefined for a blank page. */
export function survey(raster: Raster): Survey | undefined {
  const blots = [...darkRegions(raster, INK)].filter((blot) => sizeOf(blot) >= 5);
  const letterSize = usualSize(blots);
  if (letterSize === undefined) return undefined;
  const centres = blots
    .filter((blot) => sizeOf(blot) > 0.6 * letterSize && sizeOf(blot) < 2 * letterSize)
    .slice(0, MOST_LETTERS)
    .map(({ left, top, right, bottom }) => ({ x: (left + right) / 2, y: (top + bottom) / 2 }));
  if (centres.length < FEWEST_LETTERS) return { letterSize, isSideways: false, skew: 0 };
  const isSideways = runsSideways(centres, letterSize);
  const skew = skewOf(isSideways ? centres.map(({ x, y }) => ({ x: y, y: -x })) : centres, letterSize);
  return { letterSize, isSideways, skew };
}

function sizeOf({ left, top, right, bottom }: Box): number {
  return Math.max(right - left, bottom - top);
}

/** The median with each blot weighed by its size, so that specks count for little. Rules and pictures are left out. */
function usualSize(blots: Box[]): number | undefined {
  const sizes = blots
    .filter((blot) => sizeOf(blot) < 4 * Math.min(blot.right - blot.left, blot.bottom - blot.top))
    .map(sizeOf)
    .sort((a, b) => a - b);
  const ceiling = 2 * (quantile(sizes, 0.9) ?? 0);
  let remaining = sizes.reduce((sum, size) => sum + Math.min(size, ceiling), 0) / 2;
  return sizes.find((size) => {
    remaining -= size;
    return remaining <= 0;
  });
}

/** A letter is nearer to the next one in its line than to the lines above and below. */
function runsSideways(centres: Point[], letterSize: number): boolean {
  let votes = 0;
  for (let index = 0; index < centres.length; index += Math.ceil(centres.length / 300)) {
    const { x, y } = centres[index] ?? { x: 0, y: 0 };
    let nearest = { distance: 3 * letterSize, vote: 0 };
    for (const other of centres) {
      const [across, down] = [Math.abs(other.x - x), Math.abs(other.y - y)];
      if (across + down > 0 && across + down < nearest.distance)
        nearest = { distance: across + down, vote: Math.sign(down - across) };
    }
    votes += nearest.vote;
  }
  return votes > 0;
}

/** The angle at which the letters fall into the fewest rows. */
function skewOf(centres: Point[], letterSize: number): number {
  let best = { degrees: 0, crowding: 1.02 * crowdingAt(centres, 0, letterSize) };
  for (let degrees = -STEEPEST_SKEW; degrees <= STEEPEST_SKEW; degrees += SKEW_STEP) {
    const crowding = crowdingAt(centres, degrees, letterSize);
    if (crowding > best.crowding) best = { degrees, crowding };
  }
  return best.degrees;
}

function crowdingAt(centres: Point[], degrees: number, letterSize: number): number {
  const [sine, cosine] = [Math.sin((degrees * Math.PI) / 180), Math.cos((degrees * Math.PI) / 180)];
  const bands = new Map<number, number>();
  for (const { x, y } of centres) {
    const band = Math.round((y * cosine - x * sine) / (letterSize / 8));
    bands.set(band, (bands.get(band) ?? 0) + 1);
  }
  let crowding = 0;
  for (const [band, count] of bands) {
    crowding += count * (count + 1.5 * (bands.get(band + 1) ?? 0) + 0.8 * (bands.get(band + 2) ?? 0));
  }
  return crowding;
}
