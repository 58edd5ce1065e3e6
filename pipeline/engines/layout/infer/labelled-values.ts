import { groupBy } from "../../../base/group-by.ts";
import type { ParsedDocument } from "../../../locate/parsed-document.ts";
import type { Guide, Prompt } from "../../../prompts/prompt.ts";
import { lettersAndDigits } from "../../../values/characters.ts";
import { findDates } from "../../../values/date.ts";
import { is, weightsOf } from "../features/wording.ts";
import { guessType } from "./guess-type.ts";
import type { Pair } from "./observations.ts";
import { labelText, letterheadOf, pairsIn, recurringLabels } from "./observations.ts";
import type { Sighting } from "./sightings.ts";
import { documentsOf, fitsType, labelsOf, snakeCase } from "./sightings.ts";

/** Words that leave a label's meaning as it is: "Account" is "Account no.", and "Deductions" is "Total deductions". */
const FILLERS = new Set("no nr number num # id name total amount date the of rev revision".split(" "));

/** The values that are taken for one field. */
interface Meaning {
  name: string;
  guide?: Guide;
  seen: Sighting[];
}

type Seen = Pair & { document: number; end?: "start" | "end" };

/** A range of days is two values. */
function withRangesSplit(pair: Seen, locale: string): Seen[] {
  const [first, second, third] = findDates(pair.text, locale);
  if (!first || !second || third) return [pair];
  return [
    { ...pair, text: pair.text.slice(first.start, first.end), end: "start" },
    { ...pair, text: pair.text.slice(second.start, second.end), end: "end" },
  ];
}

/** How often two labels stand in one document with the same value, and how often with different ones. */
function agreementOf(a: readonly Sighting[], b: readonly Sighting[]): { same: number; different: number } {
  const others = groupBy(b, ({ document }) => document);
  const shared = [...groupBy(a, ({ document }) => document)].filter(([document]) => others.has(document));
  const same = shared.filter(([document, own]) =>
    own.some(({ text }) =>
      others.get(document)?.some((other) => lettersAndDigits(other.text) === lettersAndDigits(text)),
    ),
  ).length;
  return { same, different: shared.length - same };
}

/** "Name" under "Seller" and under "Buyer" is two fields. */
function labelsUnderSeveralHeadings(pairs: readonly Seen[]): Set<string> {
  const differs = (a: Seen, b: Seen) => a.section && b.section && a.section !== b.section && a.text !== b.text;
  const clashing = [...groupBy(pairs, ({ label }) => label)].filter(([, seen]) => {
    const byDocument = [...groupBy(seen, ({ document }) => document).values()];
    return byDocument.filter((own) => own.some((a) => own.some((b) => differs(a, b)))).length * 2 > byDocument.length;
  });
  return new Set(clashing.map(([label]) => label));
}

/** Every label with its value. Words that are a value in one place are no label in another: they are somebody's name. */
function pairsOf(documents: readonly ParsedDocument[], known: ReadonlySet<string>): Seen[] {
  return documents.flatMap((parsed, document) => {
    const pairs = pairsIn(parsed, (label) => known.has(label));
    const values = new Set(pairs.map(({ text }) => labelText(text)));
    return pairs
      .filter(({ label, text }) => (known.has(label) || !values.has(label)) && !known.has(labelText(text)))
      .flatMap((pair) => withRangesSplit({ ...pair, document }, parsed.locale));
  });
}

const coreOf = (label: string) =>
  label
    .split(" ")
    .filter((word) => !FILLERS.has(word))
    .map((word) => word.replace(/s$/, ""))
    .join(" ");

/**
 * Gives each label its field. Each guide takes its own name, and then in turn its labels, and passes over one that
 * stands beside an earlier one with another value. Other labels are joined if their words or their values are the same.
 */
export function labelledValues(documents: readonly ParsedDocument[], prompt: Prompt, locale: string): Sighting[] {
  const guides = Object.entries(prompt.fields).filter(([name]) => !name.includes("."));
  const known = new Set(guides.flatMap(([name, guide]) => labelsOf(name, guide)));
  const pairs = pairsOf(documents, new Set([...known, ...recurringLabels(documents)]));
  const headed = labelsUnderSeveralHeadings(pairs.filter(({ label }) => !known.has(label)));
  const sightingOf = ({ document, label, text, end }: Seen) => ({
    document,
    label,
    text,
    name: snakeCase(`${label} ${end ?? ""}`),
  });
  const typeOf = (seen: readonly Sighting[]) =>
    guessType(
      seen.map(({ text }) => text),
      locale,
    ).type;
  const plain = pairs.filter(({ label }) => !headed.has(label)).map(sightingOf);
  // One label may stand before a date in some documents, and before an amount in others.
  const waiting = new Set(groupBy(plain, (one) => `${one.name} ${typeOf([one]) === "date"}`).values());

  const meanings: Meaning[] = guides.map(([name, guide]) => ({ name, guide, seen: [] }));
  const offers = meanings.flatMap((meaning) =>
    labelsOf(meaning.name, meaning.guide ?? {}).map((label, rank) => ({ meaning, name: snakeCase(label), rank })),
  );
  const join = (meaning: Meaning, seen: Sighting[]) => {
    meaning.seen.push(...seen);
    waiting.delete(seen);
  };
  const allows = (meaning: Meaning, seen: Sighting[]) =>
    fitsType(
      meaning.guide ?? {},
      seen.map(({ text }) => text),
      locale,
    ) && !agreementOf(meaning.seen, seen).different;
  for (const { meaning, name } of offers.sort((a, b) => Number(a.rank > 0) - Number(b.rank > 0))) {
    for (const seen of waiting) if (seen[0]?.name === name && allows(meaning, seen)) join(meaning, seen);
  }
  for (const seen of [...waiting].sort((a, b) => documentsOf(b).size - documentsOf(a).size)) {
    const [{ name }] = seen as [Sighting];
    const [core, type] = [coreOf(name.replaceAll("_", " ")), typeOf(seen)];
    const isSynonym = (meaning: Meaning) => {
      const names = meaning.guide ? labelsOf(meaning.name, meaning.guide) : [meaning.name.replaceAll("_", " ")];
      // Reading every value's type is slow, so it is left to the few labels that get that far.
      const isLike = () =>
        meaning.guide?.type !== undefined ||
        (meaning.seen.length > 0 &&
          fitsType(
            { type: typeOf(meaning.seen) },
            seen.map(({ text }) => text),
            locale,
          ));
      const isWorded = core !== "" && names.some((label) => coreOf(label) === core);
      // Two amounts or days are often equal by chance.
      const isTwin = (type === "id" || type === "text") && agreementOf(meaning.seen, seen).same > 1;
      return (isWorded || isTwin) && isLike() && allows(meaning, seen);
    };
    const meaning = meanings.find(isSynonym);
    // The rest of a label that a field has already is what was misread as its value.
    const isTaken = meanings.some(
      (other) => other.seen.some((one) => one.name === name) || (other.name === name && other.seen.length),
    );
    if (meaning) join(meaning, seen);
    else if (!isTaken) meanings.push({ name, seen: [...seen] });
  }

  const underHeadings = pairs
    .filter(({ label, section }) => headed.has(label) && section)
    .map((pair) => ({ ...sightingOf(pair), parent: { name: snakeCase(pair.section), type: "object" as const } }));
  return [
    ...[...meanings, ...letterheads(documents, meanings)].flatMap(({ name, guide, seen }) =>
      seen.map((one) => ({ ...one, name, guide })),
    ),
    ...underHeadings,
  ];
}

/** The guide with the cue "on the first line" takes the letterhead, unless a labelled field has been seen to hold the same. */
function letterheads(documents: readonly ParsedDocument[], meanings: readonly Meaning[]): Meaning[] {
  const own = meanings.find(({ guide }) => weightsOf(guide?.cues ?? []).has(is.topLine));
  const seen = documents.flatMap((parsed, document) => {
    const text = letterheadOf(parsed);
    return text && own ? { document, name: own.name, label: "", text } : [];
  });
  const twin = meanings.find((meaning) => {
    const { same, different } = agreementOf(meaning.seen, seen);
    return same > different;
  });
  return own ? [{ ...(twin ?? own), seen }] : [];
}
