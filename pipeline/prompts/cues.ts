/** A statement about where a value stands, and how much it speaks for (or, when negative, against) a candidate. */
export interface Cue {
  statement: string;
  weight: number;
}

export const MAX_CUES_PER_FIELD = 40;

/** Holds for every candidate, so its weight sets how much evidence a value needs. */
export const UNCONDITIONAL = "taken without other evidence";

const DEFAULT_WEIGHT = 2;
const CUE = /^(not )?(.*?)(?: \(weight (\d+(?:\.\d+)?)\))?$/is;

export function parseCue(text: string): Cue {
  const [, negated, statement = "", weight = DEFAULT_WEIGHT] = CUE.exec(text.trim()) ?? [];
  return { statement, weight: negated ? -Number(weight) : Number(weight) };
}

export function cueText({ statement, weight }: Cue): string {
  const strength = Math.abs(weight);
  return `${weight < 0 ? "not " : ""}${statement}${strength === DEFAULT_WEIGHT ? "" : ` (weight ${strength})`}`;
}

/** The cues as a language model reads them, strongest first. */
export function cueSentences(texts: readonly string[]): string[] {
  const cues = texts
    .map(parseCue)
    .filter(({ statement }) => statement !== UNCONDITIONAL)
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
  const sentence = (opening: string, sign: number) => {
    const statements = cues.filter((cue) => Math.sign(cue.weight) === sign).map((cue) => cue.statement);
    return statements.length ? [`${opening}: ${statements.join("; ")}.`] : [];
  };
  return [...sentence("The right value tends to be", 1), ...sentence("It tends not to be", -1)];
}
