import sharp, { type Sharp } from "sharp";
import { mapToEnd } from "../../base/concurrency.ts";
import { LIMITS, PAGES_AT_ONCE } from "../bytes/limits.ts";
import { checkPageCount, damaged, Unreadable } from "../bytes/unreadable.ts";
import type { Page } from "../page/document.ts";
import type { OcrOptions } from "./languages.ts";
import { recognizePage } from "./ocr.ts";
import { OCR_PIXELS, rasterOf } from "./raster.ts";

export async function readImage(bytes: Uint8Array, options: OcrOptions): Promise<Page[]> {
  const count = await imagePageCount(bytes);
  checkPageCount(count);
  const readOne = async (index: number) => {
    const { image, size } = await openImage(bytes, index);
    const scale = Math.min(1, Math.sqrt(OCR_PIXELS / (size.width * size.height)));
    const [width, height] = [Math.ceil(size.width * scale), Math.ceil(size.height * scale)];
    const draw = () => rasterOf(image.resize(width, height, { fit: "fill" })).catch(refuse);
    return { number: index + 1, ...(await recognizePage(draw, size, options)) };
  };
  return mapToEnd([...Array(count).keys()], readOne, PAGES_AT_ONCE);
}

/** The frames of an animation are not pages. */
export async function imagePageCount(bytes: Uint8Array): Promise<number> {
  const { format, pages = 1 } = await sharp(bytes, { limitInputPixels: false }).metadata().catch(refuse);
  return format === "tiff" ? pages : 1;
}

/** One page on white, with its EXIF orientation applied. Nothing is decoded until the image is used. */
export async function openImage(bytes: Uint8Array, page: number) {
  const image: Sharp = sharp(bytes, { page, autoOrient: true, limitInputPixels: false, failOn: "truncated" });
  const { width, height } = (await image.metadata().catch(refuse)).autoOrient;
  if (width * height > LIMITS.pixels) {
    const detail = `it has ${width} × ${height} pixels, and the limit is ${LIMITS.pixels / 1e6} million. Scale it down.`;
    throw new Unreadable("too-large", detail);
  }
  return { image: image.flatten({ background: "white" }), size: { width, height } };
}

function refuse(cause: unknown): never {
  throw damaged("image", cause);
}
