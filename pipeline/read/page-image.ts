import type { Sharp } from "sharp";
import { containerOf } from "./bytes/sniff.ts";
import { Unreadable } from "./bytes/unreadable.ts";
import { quarterTurns, turnSize } from "./page/geometry.ts";

const LONGEST_SIDE = 2000;

/**
 * One page of a PDF or image as a JPEG. Null when there is no such page, or the file has no picture to show.
 * With the `rotation` of a page that OCR read, the picture fits that page's boxes.
 */
export async function pageImage(bytes: Uint8Array, pageNumber: number, rotation?: number): Promise<Uint8Array | null> {
  if (!Number.isInteger(pageNumber) || pageNumber < 1) return null;
  try {
    const container = containerOf(bytes);
    if (container !== "pdf" && container !== "image") return null;
    const index = pageNumber - 1;
    const picture = await (container === "pdf" ? pdfPicture(bytes, index, rotation) : imagePicture(bytes, index));
    return picture ? await jpegOf(picture, rotation).catch(() => null) : null;
  } catch (error) {
    if (error instanceof Unreadable) return null;
    throw error;
  }
}

async function jpegOf(picture: Sharp, rotation = 0): Promise<Uint8Array> {
  const fitted = picture.resize(LONGEST_SIDE, LONGEST_SIDE, { fit: "inside", withoutEnlargement: true });
  return (rotation ? await rotated(fitted, rotation) : fitted).jpeg({ quality: 85 }).toBuffer();
}

/** Levelling enlarges a picture. Like OCR, this pads it back to the page's proportions. */
async function rotated(picture: Sharp, degrees: number): Promise<Sharp> {
  const { default: sharp } = await import("sharp");
  const { data, info } = await picture.raw().toBuffer({ resolveWithObject: true });
  const { width, height } = turnSize(info, quarterTurns(Math.round(degrees / 90)));
  return sharp(data, { raw: { width: info.width, height: info.height, channels: info.channels } })
    .rotate(degrees, { background: "white" })
    .resize(width, height, { fit: "contain", background: "white" });
}

async function pdfPicture(bytes: Uint8Array, index: number, rotation?: number): Promise<Sharp | undefined> {
  const { pdfPagePicture } = await import("./pdf/render.ts");
  return pdfPagePicture(bytes, index, LONGEST_SIDE, rotation === undefined ? "upright" : "shown");
}

async function imagePicture(bytes: Uint8Array, index: number): Promise<Sharp | undefined> {
  const { imagePageCount, openImage } = await import("./ocr/image.ts");
  return index < (await imagePageCount(bytes)) ? (await openImage(bytes, index)).image : undefined;
}
