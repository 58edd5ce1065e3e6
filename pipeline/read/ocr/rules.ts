import type { Box } from "../page/document.ts";
import { quantile } from "../page/geometry.ts";
import { INK, type Raster } from "./raster.ts";
import { darkRegions } from "./regions.ts";

// Lengths are in letter heights.
const SHORTEST_RULE = { across: 6, down: 5, dashed: 8 };
/** A scanned rule is never quite straight, so shavings are left beside its long runs of ink. */
const RAGGED_EDGE = { thickest: 0.12, shortest: 0.35 };
const THICKEST_STROKE = 0.3;
/** An em dash or a bracket is shorter. */
const SHORTEST_SLIVER = 1.6;
const WIDEST_GAP_BETWEEN_DASHES = 0.6;

/** Erases the rules of tables and forms, which Tesseract would read as letters or join to the text that they touch. */
export function withoutRules(raster: Raster, letterSize: number): Raster {
  const page = withoutSolidRules(raster, letterSize);
  const strokes = [...darkRegions(page, INK)].filter((blot) => thicknessOf(blot) <= THICKEST_STROKE * letterSize);
  const slivers = strokes.filter(
    (stroke) => lengthOf(stroke) > Math.max(SHORTEST_SLIVER * letterSize, 10 * thicknessOf(stroke)),
  );
  const edges = strokes.filter((stroke) => isRaggedEdge(stroke, raster, letterSize));
  for (const stroke of [...slivers, ...edges, ...dashesAmong(strokes, letterSize)]) blankOut(page, stroke);
  return page;
}

const lengthOf = ({ left, top, right, bottom }: Box) => Math.max(right - left, bottom - top);
const thicknessOf = ({ left, top, right, bottom }: Box) => Math.min(right - left, bottom - top);

/** A shaving that lay along a rule of the uncleaned picture. A decimal point on the rule is as thin, but not as long. */
function isRaggedEdge(stroke: Box, { pixels, width }: Raster, letterSize: number): boolean {
  if (thicknessOf(stroke) > Math.ceil(RAGGED_EDGE.thickest * letterSize)) return false;
  if (lengthOf(stroke) < RAGGED_EDGE.shortest * letterSize) return false;
  const { left, top, right, bottom } = stroke;
  const isInk = (x: number, y: number) => (pixels[y * width + x] ?? 255) < INK;
  const [x, y] = [(left + right) >> 1, (top + bottom) >> 1];
  return right - left > bottom - top ? isInk(x, top - 1) || isInk(x, bottom) : isInk(left - 1, y) || isInk(right, y);
}

/** With a pixel to spare, for the blur around it. */
function blankOut({ pixels, width, height }: Raster, { left, top, right, bottom }: Box): void {
  for (let y = Math.max(0, top - 1); y <= Math.min(height - 1, bottom); y++)
    pixels.fill(255, y * width + Math.max(0, left - 1), y * width + Math.min(width, right + 1));
}

function withoutSolidRules({ pixels: source, width, height }: Raster, letterSize: number): Raster {
  const pixels = new Uint8Array(source);
  const isInk = (at: number) => (source[at] ?? 255) < INK;
  const eraseRuns = (start: number, step: number, count: number, outward: number, shortest: number) => {
    // A run that is long enough cannot lie between two of these probes.
    for (let probe = 0; probe < count; probe += Math.ceil(shortest)) {
      if (!isInk(start + probe * step)) continue;
      let first = probe;
      while (first > 0 && isInk(start + (first - 1) * step)) first--;
      while (probe + 1 < count && isInk(start + (probe + 1) * step)) probe++;
      if (probe - first + 1 < shortest) continue;
      for (let at = start + first * step; at <= start + probe * step; at += step) {
        pixels[at] = 255;
        // Its blurred edges go too.
        if ((pixels[at - outward] ?? 0) > INK / 2) pixels[at - outward] = 255;
        if ((pixels[at + outward] ?? 0) > INK / 2) pixels[at + outward] = 255;
      }
    }
  };
  for (let y = 0; y < height; y++) eraseRuns(y * width, 1, width, width, SHORTEST_RULE.across * letterSize);
  for (let x = 0; x < width; x++) eraseRuns(x, width, height, 1, SHORTEST_RULE.down * letterSize);
  return { width, height, pixels };
}

interface Chain {
  left: number;
  right: number;
  dashes: Box[];
}

/** The dashes and dots that follow each other across the page for longer than any do in a text. */
function dashesAmong(strokes: readonly Box[], letterSize: number): Box[] {
  const flat = strokes.filter(({ top, bottom }) => bottom - top <= THICKEST_STROKE * letterSize);
  const chains = new Set<Chain>();
  const latestInRow = new Map<number, Chain>();
  const chainBefore = ({ left, top, bottom }: Box) => {
    for (let y = top - 1; y <= bottom; y++) {
      const chain = latestInRow.get(y);
      if (chain && left - chain.right <= WIDEST_GAP_BETWEEN_DASHES * letterSize) return chain;
    }
  };
  for (const dash of flat.sort((a, b) => a.left - b.left)) {
    const chain = chainBefore(dash) ?? { left: dash.left, right: dash.right, dashes: [] };
    chain.dashes.push(dash);
    chain.right = Math.max(chain.right, dash.right);
    chains.add(chain);
    for (let y = dash.top; y < dash.bottom; y++) latestInRow.set(y, chain);
  }
  return [...chains].flatMap(({ left, right, dashes }) =>
    right - left >= SHORTEST_RULE.dashed * letterSize ? withoutLooseEnds(dashes) : [],
  );
}

/** A mark at a leader's end that stands apart, or is unlike the others, may be a minus sign or a decimal point. */
function withoutLooseEnds(dashes: readonly Box[]): Box[] {
  const gaps = dashes.slice(1).map((dash, index) => dash.left - (dashes[index]?.right ?? 0));
  const lengths = dashes.map(lengthOf);
  const isOdd = (sizes: number[], end: number) => {
    const usual = quantile(sizes, 0.5) ?? 0;
    return Math.abs((sizes.at(end) ?? 0) - usual) > 0.4 * usual + 1;
  };
  const isLoose = (end: number) => isOdd(gaps, end) || isOdd(lengths, end);
  return dashes.slice(isLoose(0) ? 1 : 0, isLoose(-1) ? -1 : undefined);
}
