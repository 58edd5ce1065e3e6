import type { SentenceName, Wording } from "./wording.ts";
/** A feature of a value's place or form, and how much it speaks for (or, when negative, against) a candidate. */
export interface Cue {
  feature: string;
  weight: number;
}

export const MAX_CUES_PER_FIELD = 40;

/** Holds for every candidate, so its weight sets how much evidence a value needs. */
export const UNCONDITIONAL = "taken without other evidence";

const DEFAULT_WEIGHT = 2;
const CUE = /^(not )?(.*?)(?: \(weight (\d+(?:\.\d+)?)\))?$/is;

export function parseCue(text: string): Cue {
  const [, negated, feature = "", weight = DEFAULT_WEIGHT] = CUE.exec(text.trim()) ?? [];
  return { feature, weight: negated ? -Number(weight) : Number(weight) };
}

export function cueText({ feature, weight }: Cue): string {
  const strength = Math.abs(weight);
  return `${weight < 0 ? "not " : ""}${feature}${strength === DEFAULT_WEIGHT ? "" : ` (weight ${strength})`}`;
}

/** The cues as a language model reads them, strongest first. */
export function cueSentences(texts: readonly string[], say: Wording): string[] {
  const cues = texts
    .map(parseCue)
    .filter(({ feature }) => feature !== UNCONDITIONAL)
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
  const sentence = (name: SentenceName, sign: number) => {
    const features = cues.filter((cue) => Math.sign(cue.weight) === sign).map((cue) => cue.feature);
    return features.length ? [say(name, { cues: features.join("; ") })] : [];
  };
  return [...sentence("cuesFor", 1), ...sentence("cuesAgainst", -1)];
}
