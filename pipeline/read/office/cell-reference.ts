export interface Place {
  row: number;
  column: number;
}

/** `C7` is row 7 and column 2. */
export function placeOf(reference: string): Place {
  const letters = [...reference.toUpperCase().replace(/[^A-Z]/g, "")];
  const column = letters.reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
  return { row: Number(reference.replace(/\D/g, "")), column };
}

/** `A1:C7`, or a single cell. */
export function rangeOf(reference: string): { first: Place; last: Place } {
  const [first = "", last = first] = reference.split(":");
  return { first: placeOf(first), last: placeOf(last) };
}
