import type { Box } from "../page/document.ts";
import type { Raster } from "./raster.ts";

export interface Region extends Box {
  /** Indices into the raster. They are overwritten by the next region's. */
  members: Uint32Array;
}

/** Each connected patch of pixels that are darker than `limit`. */
export function* darkRegions({ pixels, width }: Raster, limit: number): Generator<Region> {
  const seen = new Uint8Array(pixels.length);
  const queue = new Uint32Array(pixels.length);
  let count = 0;
  const reach = (at: number) => {
    if ((pixels[at] ?? 255) >= limit || seen[at]) return;
    seen[at] = 1;
    queue[count++] = at;
  };
  for (let start = 0; start < pixels.length; start++) {
    start = nextDark(pixels, seen, start, limit);
    if (start === pixels.length) return;
    count = 0;
    reach(start);
    const box = { left: width, top: Math.floor(start / width), right: 0, bottom: 0 };
    for (let next = 0; next < count; next++) {
      const at = queue[next] ?? 0;
      const x = at % width;
      box.left = Math.min(box.left, x);
      box.right = Math.max(box.right, x + 1);
      box.bottom = Math.max(box.bottom, (at - x) / width + 1);
      if (x > 0) reach(at - 1);
      if (x < width - 1) reach(at + 1);
      if (at >= width) reach(at - width);
      if (at + width < pixels.length) reach(at + width);
    }
    yield { ...box, members: queue.subarray(0, count) };
  }
}

/** Most of a page is paper, and a plain function crosses it several times faster than a generator does. */
function nextDark(pixels: Uint8Array, seen: Uint8Array, from: number, limit: number): number {
  let at = from;
  while (at < pixels.length && ((pixels[at] as number) >= limit || seen[at])) at++;
  return at;
}
