import type { Worker } from "tesseract.js";
import type { Page } from "../page/document.ts";
import { rounded, type Size, type Turns, turnSize } from "../page/geometry.ts";
import { whitened } from "./clean.ts";
import { findLanguages, type OcrOptions } from "./languages.ts";
import { imageOf, OCR_PIXELS, type Raster, rasterOf, resized } from "./raster.ts";
import { type Attempt, attempt, corrected, hasShakyPrice, linesOf } from "./recognize.ts";
import { withoutRules } from "./rules.ts";
import { type Survey, survey } from "./survey.ts";
import { withWorker } from "./workers.ts";

/** Pages are scaled so that a letter is this many pixels high. */
const FIRST_PASS = { letterSize: 28, blur: 0 };
/** Smaller and softer, which closes the gaps in faded and dot-matrix print. */
const SECOND_PASS = { letterSize: 21, blur: 0.9 };
/** At this confidence a second pass is not worth its time. */
const CLEARLY_READ = 0.9;
/** Text that is the wrong way up stays below this confidence. */
const SURELY_UPRIGHT = 0.65;
/** Nor does it ever give this many characters in sure words, however poor the rest of a full page is. */
const MANY_SURE = 300;

/** Reads the page that `draw` pictures, upright and level, in the units of `size`. */
export function recognizePage(
  draw: () => Promise<Raster>,
  size: Size,
  options: OcrOptions,
): Promise<Omit<Page, "number">> {
  const drawClean = async () => whitened(await draw());
  return withWorker(findLanguages(options), drawClean, async (worker, clean) => {
    const print = survey(clean);
    const best = print && (await bestReading(worker, clean, print));
    const { width, height } = turnSize(size, best?.turns ?? 0);
    const lines = best ? linesOf(best, width / best.width) : [];
    return {
      width: rounded(width),
      height: rounded(height),
      lines,
      origin: "ocr",
      quality: rounded(best?.confidence ?? 0),
      rotation: rounded(90 * (best?.turns ?? 0) - (print?.skew ?? 0)),
    };
  });
}

async function bestReading(worker: Worker, clean: Raster, print: Survey) {
  const first = await bestWayUp(worker, await prepared(clean, print, FIRST_PASS), print.isSideways);
  if (!first || first.sure === 0 || (first.confidence >= CLEARLY_READ && !hasShakyPrice(first))) return first;
  const second = await attempt(worker, await turned(await prepared(clean, print, SECOND_PASS), first.turns));
  return { ...(second.sure > first.sure ? corrected(second, first) : corrected(first, second)), turns: first.turns };
}

async function prepared(clean: Raster, { letterSize, skew }: Survey, pass: typeof FIRST_PASS): Promise<Raster> {
  const scale = Math.min(4, pass.letterSize / letterSize, Math.sqrt(OCR_PIXELS / clean.pixels.length));
  const sized = await resized(clean, clean.width * scale, clean.height * scale);
  const level = withoutRules(await levelled(sized, skew), letterSize * scale);
  return pass.blur ? rasterOf(imageOf(level).blur(pass.blur)) : level;
}

async function turned(raster: Raster, turns: Turns): Promise<Raster> {
  return turns === 0 ? raster : rasterOf(imageOf(raster).rotate(90 * turns));
}

/** Turning a picture enlarges it. It is padded back to its proportions, so that one scale maps it to the page. */
async function levelled(raster: Raster, skew: number): Promise<Raster> {
  if (skew === 0) return raster;
  const level = await rasterOf(imageOf(raster).rotate(-skew, { background: "white" }));
  const growth = Math.max(level.width / raster.width, level.height / raster.height);
  const [across, down] = [raster.width * growth - level.width, raster.height * growth - level.height];
  const [x, y] = [Math.max(0, Math.round(across / 2)), Math.max(0, Math.round(down / 2))];
  return rasterOf(imageOf(level).extend({ left: x, right: x, top: y, bottom: y, background: "white" }));
}

/** Tries the likeliest way up first, and goes on only while no reading stands out. */
async function bestWayUp(worker: Worker, raster: Raster, isSideways: boolean) {
  const order: Turns[] = isSideways ? [1, 3, 0, 2] : [0, 2, 1, 3];
  const attempts: (Attempt & { turns: Turns })[] = [];
  for (const turns of order) {
    const latest = { ...(await attempt(worker, await turned(raster, turns))), turns };
    if ((latest.confidence >= SURELY_UPRIGHT && latest.sure > 0) || latest.sure >= MANY_SURE) return latest;
    attempts.push(latest);
    const [best, second] = attempts.sort((a, b) => b.sure - a.sure);
    if (best && second && best.sure > 2 * second.sure + 20) break;
  }
  return attempts[0];
}
