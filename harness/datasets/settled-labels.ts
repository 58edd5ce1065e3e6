/** The folder under a dataset's documents for those that answers have labelled. */
export const SETTLED_FOLDER = "settled";

/** Marks the lines of a labels file that answers have made, which a later answer may replace. */
export const SETTLED_ENDING = ',"split":"train","settled":true}';

export const isSettledLine = (line: string) => line.trimEnd().endsWith(SETTLED_ENDING);
