import type { Sharp } from "sharp";
import { containerOf } from "./sniff.ts";
import { Unreadable } from "./unreadable.ts";

const LONGEST_SIDE = 2000;

/** One page of a PDF or image as a JPEG. Null when there is no such page, or the file has no picture to show. */
export async function pageImage(bytes: Uint8Array, pageNumber: number): Promise<Uint8Array | null> {
  if (!Number.isInteger(pageNumber) || pageNumber < 1) return null;
  try {
    const container = containerOf(bytes);
    if (container !== "pdf" && container !== "image") return null;
    const picture = await (container === "pdf" ? pdfPicture : imagePicture)(bytes, pageNumber - 1);
    const fitted = picture?.resize(LONGEST_SIDE, LONGEST_SIDE, { fit: "inside", withoutEnlargement: true });
    return (
      (await fitted
        ?.jpeg({ quality: 85 })
        .toBuffer()
        .catch(() => null)) ?? null
    );
  } catch (error) {
    if (error instanceof Unreadable) return null;
    throw error;
  }
}

async function pdfPicture(bytes: Uint8Array, index: number): Promise<Sharp | undefined> {
  const { pdfPagePicture } = await import("./pdf/render.ts");
  return pdfPagePicture(bytes, index, LONGEST_SIDE);
}

async function imagePicture(bytes: Uint8Array, index: number): Promise<Sharp | undefined> {
  const { imagePageCount, openImage } = await import("./image.ts");
  return index < (await imagePageCount(bytes)) ? (await openImage(bytes, index)).image : undefined;
}
