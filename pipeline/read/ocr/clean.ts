import { quantile } from "../page/geometry.ts";
import { bareSheet, paperLevel, shadesOf } from "./paper.ts";
import { INK, type Raster } from "./raster.ts";
import { darkRegions, type Region } from "./regions.ts";

/** Dark print on evenly white paper, whatever the shadows, the tint of the paper or the colours of a screen. */
export async function whitened(source: Raster): Promise<Raster> {
  const positive = isLightOnDark(source) ? { ...source, pixels: source.pixels.map((value) => 255 - value) } : source;
  const raster = withBandsInverted(positive, paperLevel(shadesOf(positive, 40)));
  const sheet = await bareSheet(raster, shadesOf(raster));
  const pixels = new Uint8Array(sheet.length);
  for (let at = 0; at < pixels.length; at++) {
    // The floor keeps the noise in a black border from being blown up into specks.
    pixels[at] = Math.min(255, (255 * ((raster.pixels[at] ?? 0) + 16)) / ((sheet[at] ?? 0) + 16));
  }
  return stretched({ ...raster, pixels });
}

/** Print covers less than its ground does, so in a tile with print the median is the ground. */
function isLightOnDark(raster: Raster): boolean {
  const { dark, middle, light } = shadesOf(raster, 30);
  let [printed, onDark] = [0, 0];
  middle.pixels.forEach((ground, tile) => {
    const [darkest, lightest] = [dark.pixels[tile] ?? 0, light.pixels[tile] ?? 0];
    if (lightest - darkest < 80) return;
    printed++;
    if (ground - darkest < lightest - ground) onDark++;
  });
  return onDark > 0.8 * printed && (quantile([...middle.pixels], 0.8) ?? 0) < INK;
}

/** Turns white text on a dark bar, as in the header of many a table, into dark text on paper. */
function withBandsInverted(raster: Raster, paper: number): Raster {
  const pixels = new Uint8Array(raster.pixels);
  for (const region of darkRegions(raster, 0.65 * paper)) {
    const [width, height] = [region.right - region.left, region.bottom - region.top];
    if (height < 12 || width < 4 * height || region.members.length < 0.35 * width * height) continue;
    const columns = columnExtents(region, raster.width);
    const area = columns.reduce((sum, { first, last }) => sum + (last - first) / raster.width + 1, 0);
    const thin = columns.filter(({ first, last }) => (last - first) / raster.width < (0.8 * area) / width).length;
    if (region.members.length < 0.7 * area || thin > 0.1 * width) continue;
    const ground = region.members.reduce((sum, at) => sum + (raster.pixels[at] ?? 0), 0) / region.members.length;
    for (const { first, last } of columns) {
      for (let at = first; at <= last; at += raster.width) {
        const lightness = ((raster.pixels[at] ?? 0) - ground) / (paper - ground);
        pixels[at] = paper * (1 - Math.min(1, Math.max(0, lightness)));
      }
    }
  }
  return { ...raster, pixels };
}

function columnExtents({ left, right, members }: Region, width: number): { first: number; last: number }[] {
  const columns = Array.from({ length: right - left }, () => ({ first: Infinity, last: 0 }));
  for (const at of members) {
    const column = columns[(at % width) - left];
    if (column) [column.first, column.last] = [Math.min(column.first, at), Math.max(column.last, at)];
  }
  return columns;
}

/** Makes faded print black. */
function stretched(raster: Raster): Raster {
  const marks: number[] = [];
  for (let at = 0; at < raster.pixels.length; at += 7) {
    const value = raster.pixels[at] ?? 255;
    if (value < 215) marks.push(value);
  }
  const black = Math.min(INK, quantile(marks, 0.1) ?? 0);
  const levels = Uint8ClampedArray.from({ length: 256 }, (_, value) => (255 * (value - black)) / (255 - black));
  return { ...raster, pixels: raster.pixels.map((value) => levels[value] ?? value) };
}
