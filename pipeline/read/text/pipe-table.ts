export const PIPE = /(?<!\\)\|/;

/** The line of dashes and pipes under the header of a table in Markdown. */
export function isTableRule(line: string): boolean {
  return line.includes("|") && pipeCells(line).every((cell) => /^\s*:?-+:?\s*$/.test(cell));
}

export function pipeCells(row: string): string[] {
  return row
    .trim()
    .replace(/^\||(?<!\\)\|$/g, "")
    .split(PIPE);
}
