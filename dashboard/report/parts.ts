import type { DocumentView } from "../views/document.ts";
import type { PagesView } from "../views/pages.ts";

/** A report keeps a run's documents in parts of this many, in the order of its scores. */
export const PART_SIZE = 50;

/** Null where the document was erased. */
export type Part = ({ document: DocumentView; pages: PagesView } | null)[];

export function partKey(run: string, position: number): string {
  return `documents/${run}-${Math.floor(position / PART_SIZE)}`;
}
