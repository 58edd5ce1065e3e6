import { quantile } from "../page/geometry.ts";
import { type Raster, resized } from "./raster.ts";
import { darkRegions } from "./regions.ts";

const TILES_ACROSS = 130;
const SMALLEST_TILE = 6;
/** In tiles: strokes narrower than twice this are print, and anything wider is ground. */
const REACH = 2;

/** The shades in each tile of a picture, as small pictures. */
export interface Shades {
  dark: Raster;
  middle: Raster;
  light: Raster;
}

export function shadesOf({ pixels, width, height }: Raster, tilesAcross = TILES_ACROSS): Shades {
  const side = Math.max(SMALLEST_TILE, Math.round(Math.sqrt(width * height) / tilesAcross));
  const [across, down] = [Math.ceil(width / side), Math.ceil(height / side)];
  const blank = () => ({ pixels: new Uint8Array(across * down), width: across, height: down });
  const shades = { dark: blank(), middle: blank(), light: blank() };
  const samples = new Uint8Array(64);
  for (let tile = 0; tile < across * down; tile++) {
    for (let sample = 0; sample < 64; sample++) {
      const x = (((tile % across) + (sample % 8) / 8) * width) / across;
      const y = ((Math.floor(tile / across) + Math.floor(sample / 8) / 8) * height) / down;
      samples[sample] = pixels[Math.floor(y) * width + Math.floor(x)] ?? 255;
    }
    samples.sort();
    shades.dark.pixels[tile] = samples[2] ?? 0;
    shades.middle.pixels[tile] = samples[32] ?? 0;
    shades.light.pixels[tile] = samples[61] ?? 0;
  }
  return shades;
}

/** The shade of the brightest large part of the picture. */
export function paperLevel({ middle }: Shades): number {
  return quantile([...middle.pixels], 0.95) ?? 255;
}

/** For each pixel, how the paper would look there without print; 0 where a textured table shows around it. */
export async function bareSheet(raster: Raster, shades: Shades): Promise<Uint8Array> {
  const ground = spread(spread(shades.light, Math.max), Math.min);
  const [sheet, outside] = await Promise.all([
    resized(ground, raster.width, raster.height),
    resized(spread(background(shades), Math.max, 1), raster.width, raster.height),
  ]);
  for (let at = 0; at < sheet.pixels.length; at++) if ((outside.pixels[at] ?? 0) > 127) sheet.pixels[at] = 0;
  return sheet.pixels;
}

function spread({ pixels, width, height }: Raster, pick: (a: number, b: number) => number, reach = REACH): Raster {
  const spreadOut = pixels.map((own, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    let value = own;
    for (let row = Math.max(0, y - reach); row <= Math.min(height - 1, y + reach); row++) {
      for (let column = Math.max(0, x - reach); column <= Math.min(width - 1, x + reach); column++) {
        value = pick(value, pixels[row * width + column] ?? own);
      }
    }
    return value;
  });
  return { pixels: spreadOut, width, height };
}

/** Dark areas at the picture's edge that are rough nearly all over, and are not between two parts of the sheet. */
function background(shades: Shades): Raster {
  const { width, height } = shades.middle;
  const dim = 0.75 * paperLevel(shades);
  const isRough = (tile: number) => (shades.dark.pixels[tile] ?? 0) < 0.85 * (shades.light.pixels[tile] ?? 0);
  const pixels = new Uint8Array(width * height);
  for (const { left, top, right, bottom, members } of darkRegions(shades.middle, dim)) {
    const isAtEdge = left === 0 || top === 0 || right === width || bottom === height;
    if (!isAtEdge || members.length < pixels.length / 200) continue;
    if (members.filter(isRough).length > 0.6 * members.length) for (const tile of members) pixels[tile] = 255;
  }
  // A shadow on the sheet is as dark as a table, but smooth between its lines, and joined to the lit part.
  const roughness = shades.middle.pixels.map((shade, tile) => (isRough(tile) || shade < dim / 3 ? 255 : 0));
  for (const { members } of darkRegions({ pixels: roughness, width, height }, 1)) {
    if (members.filter((tile) => (shades.middle.pixels[tile] ?? 0) >= dim).length < pixels.length / 100) continue;
    members.sort().forEach((tile, index) => {
      const previous = members[index - 1] ?? tile;
      pixels.fill(0, Math.floor(previous / width) === Math.floor(tile / width) ? previous : tile, tile + 1);
    });
  }
  return { pixels, width, height };
}
