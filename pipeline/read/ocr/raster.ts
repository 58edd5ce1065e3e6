import sharp, { type Sharp } from "sharp";
import type { Size } from "../page/geometry.ts";

/** A grey picture: one byte a pixel, row by row, 0 for black. */
export interface Raster extends Size {
  pixels: Uint8Array;
}

/** Larger pictures are scaled down to this many pixels for OCR. A4 at 300 dpi has 8.7 million. */
export const OCR_PIXELS = 12_000_000;
/** On a cleaned page, anything darker than this is ink. */
export const INK = 160;

export async function rasterOf(image: Sharp): Promise<Raster> {
  const { data, info } = await image.toColourspace("b-w").raw({ depth: "uchar" }).toBuffer({ resolveWithObject: true });
  return { pixels: data, width: info.width, height: info.height };
}

export function imageOf({ pixels, width, height }: Raster): Sharp {
  return sharp(pixels, { raw: { width, height, channels: 1 } });
}

export function resized(raster: Raster, width: number, height: number): Promise<Raster> {
  const side = (length: number) => Math.max(1, Math.round(length));
  return rasterOf(imageOf(raster).resize(side(width), side(height), { fit: "fill" }));
}

/** As a PGM file, which costs nothing to write or to read. */
export function fileOf({ pixels, width, height }: Raster): Buffer {
  return Buffer.concat([Buffer.from(`P5\n${width} ${height}\n255\n`), pixels]);
}
