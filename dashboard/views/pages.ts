import { fileCache } from "../../harness/runner/file-cache.ts";
import { readerFor } from "../../harness/runner/runner.ts";
import type { DocumentOutput } from "../../harness/runs/document-output.ts";
import type { Details } from "../../harness/runs/run-files.ts";
import { pathOfDocument } from "../../harness/runs/run-files.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { DocumentError, SetupError } from "../../pipeline/base/errors.ts";
import { fileInput, type Loaded, load } from "../../pipeline/read/input.ts";
import { type Document, type Page, textOf } from "../../pipeline/read/page/document.ts";
import { pageImage } from "../../pipeline/read/page-image.ts";

/** A piece of text, with its left, top, right and bottom in the page's units. */
export type Phrase = [text: string, left: number, top: number, right: number, bottom: number];

export interface PageView {
  width: number;
  height: number;
  /** Null where the page is shown as its picture. */
  phrases: Phrase[] | null;
}

/** A document's pages, or why they cannot be shown. */
export type PagesView = { pages: PageView[] } | { missing: string };

/** A document's bytes, or why they cannot be had. */
export type Original = Loaded | { missing: string };

/** The file in the dataset's folder, if it is still the one that the run read. */
export async function originalOf(
  workspace: Workspace,
  details: Details,
  { file, sha256 }: DocumentOutput,
): Promise<Original> {
  const path = pathOfDocument(workspace, details, file);
  if (!sha256) return { missing: "This run opened no file for it." };
  const loaded = path && (await load(fileInput(file, path)).catch(() => null));
  if (!loaded) return { missing: "The file is no longer in the dataset's folder." };
  return loaded.sha256 === sha256 ? loaded : { missing: "The file has changed since this run read it." };
}

export function phrasesOf({ lines }: Page): Phrase[][] {
  return lines.map(({ cells }) => cells.map((one) => [textOf(one.words), one.left, one.top, one.right, one.bottom]));
}

/** Through the cache, so that a scan is not recognised a second time. */
export async function readOriginal(workspace: Workspace, original: Original): Promise<Document | { missing: string }> {
  if ("missing" in original) return original;
  try {
    return await readerFor(workspace, fileCache(workspace))(original);
  } catch (error) {
    if (error instanceof DocumentError) return { missing: `The file cannot be shown: ${error.detail}` };
    if (error instanceof SetupError) return { missing: error.message };
    throw error;
  }
}

export async function pagesView(workspace: Workspace, original: Original): Promise<PagesView> {
  const document = await readOriginal(workspace, original);
  if ("missing" in document) return document;
  const hasPictures = document.format === "pdf" || document.format === "image";
  return {
    pages: document.pages.map((page) => ({
      width: page.width,
      height: page.height,
      phrases: hasPictures ? null : phrasesOf(page).flat(),
    })),
  };
}

/** A page's picture, turned so that the boxes of its values fit. */
export async function pictureOf(workspace: Workspace, original: Original, page: number): Promise<Uint8Array | null> {
  const document = await readOriginal(workspace, original);
  if ("missing" in original || "missing" in document) return null;
  return pageImage(original.bytes, page, document.pages[page - 1]?.rotation);
}
