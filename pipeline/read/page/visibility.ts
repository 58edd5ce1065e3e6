/** Of 255. Ink differs from its paper by at least this much in some colour, or it is not seen. */
export const LEAST_CONTRAST = 24;

/** Whether text that was left out is worth a problem. A stray mark is no reason to look at a document. */
export function isWorthAWord(unseen: string): boolean {
  return /\p{N}|\p{L}{3}/u.test(unseen);
}

/** What to say of the white text and the struck-out text that were left out of a page. */
export function unseenTextProblems({ white, struck }: { white: string; struck: string }): string[] {
  return [...(isWorthAWord(white) ? ["white text"] : []), ...(isWorthAWord(struck) ? ["struck-out text"] : [])];
}
