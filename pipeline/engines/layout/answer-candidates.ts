import type { Claim } from "../../retrieval/claims.ts";
import { sentencesOf, type TableRow } from "../../retrieval/passages.ts";
import { fillerOf, stemsWithout, wordsIn } from "../../retrieval/words.ts";
import { parseAmount } from "../../values/amount.ts";
import type { AnswerRequest } from "../requests.ts";
import { when } from "./features/context.ts";
import {
  addEntry,
  addFeatureSet,
  emptyFeatureTable,
  type FeatureTable,
  type Ranked,
} from "./features/feature-table.ts";

export interface AnswerCandidate extends Ranked {
  claim: Claim;
  /** The share of the question, by the rarity of its words, that stands with it. */
  match: number;
}

const FORMS = {
  cell: "a table cell",
  row: "a table row",
  largest: "the header of a row's largest value",
  smallest: "the header of a row's smallest value",
  sentence: "a sentence",
  figure: "a figure in a sentence",
};

const FIGURE =
  /\p{Sc} ?\d[\d,.]*\d(?: (?:thousand|million|billion))?|\p{Sc} ?\d|(?<![\p{L}\d.,])\d(?:[\d,.]*\d)?(?: ?%| (?:thousand|million|billion))?(?![\p{L}\d])/gu;
const NEARBY_CHARACTERS = 60;

interface Draft {
  form: keyof typeof FORMS;
  text: string;
  quotes: string[];
  /** The words that stand with it. */
  context: string;
  features: string[];
}

type Question = Pick<AnswerRequest, "question" | "kind" | "hits" | "prompt" | "locale" | "rarity">;

/** Every table cell, figure and sentence in the passages, with the features that are true of it. */
export function answerCandidates({ question, kind, hits, prompt, locale, rarity }: Question): {
  table: FeatureTable;
  candidates: AnswerCandidate[];
} {
  const stemsOf = (text: string) => stemsWithout(fillerOf(prompt), text);
  const topic = new Set(stemsOf(question));
  const weigh = (stems: Iterable<string>) => [...new Set(stems)].reduce((sum, stem) => sum + rarity(stem), 0);
  const named = (text: string) => stemsOf(text).filter((stem) => topic.has(stem));
  const matchOf = (text: string) => weigh(named(text)) / (weigh(topic) || 1);
  const shareNamed = (text: string) => weigh(named(text)) / (weigh(stemsOf(text)) || 1);

  const fromRow = (row: TableRow, header: readonly string[]): Draft[] => {
    const label = row.label.replace(/\(.*?\)/g, "");
    const quotesFor = (title: string) => [
      row.text,
      ...header.filter((line) => wordsIn(title).some((word) => wordsIn(line).includes(word))),
    ];
    const features = [
      ...when(shareNamed(label) > 0.99, "in a row that the question names in full"),
      ...when(shareNamed(label) >= 0.5, "in a row that the question names"),
      ...when(shareNamed(row.group) >= 0.5, "under a group that the question names"),
    ];
    const context = `${row.label} ${row.group}`;
    const cells = row.cells.filter(({ text }) => /[\p{L}\d]/u.test(text));
    const wanted = cells.filter((cell) => named(cell.header).length);
    const amounts = (wanted.length > 1 ? wanted : cells).flatMap((cell) => {
      const amount = parseAmount(cell.text, locale);
      return amount !== null && cell.header
        ? { title: /\b(?:19|20)\d\d\b/.exec(cell.header)?.[0] ?? cell.header, amount: Number(amount) }
        : [];
    });
    const sorted = amounts.toSorted((a, b) => b.amount - a.amount);
    const extremes = (
      [
        ["largest", sorted[0]],
        ["smallest", sorted.at(-1)],
      ] as const
    ).flatMap(([form, cell]) =>
      cell && sorted.length > 1
        ? {
            form,
            text: cell.title,
            quotes: quotesFor(cell.title),
            context: `${context} ${amounts.map(({ title }) => title).join(" ")}`,
            features,
          }
        : [],
    );
    // One cell would pass for the answer to a comparison, and be wrong, so a comparison gets the row.
    if (kind === "comparison" && wanted.length !== 1) {
      const shown = wanted.length ? wanted : cells;
      const titles = shown.map((cell) => cell.header).join(" ");
      const text = `${row.label}: ${shown.map((cell) => `${cell.header} ${cell.text}`.trim()).join("; ")}`;
      const whole = {
        form: "row" as const,
        text,
        quotes: quotesFor(titles),
        context: `${context} ${titles}`,
        features: [FORMS.cell, ...features],
      };
      return shown.length ? [whole, ...extremes] : [];
    }
    const best = Math.max(...cells.map((cell) => matchOf(cell.header)));
    const each = cells.map(
      (cell, index): Draft => ({
        form: "cell",
        text: cell.text,
        quotes: [row.text],
        context: `${context} ${cell.header}`,
        features: [
          ...features,
          ...when(best > 0 && matchOf(cell.header) === best, "in a column that the question names"),
          ...when(index === 0, "in the first column"),
        ],
      }),
    );
    return [...each, ...extremes];
  };

  const fromSentence = (sentence: string): Draft[] => {
    const figures = [...sentence.matchAll(FIGURE)].map((found, index): Draft => {
      const [before, after] = [
        sentence.slice(0, found.index).slice(-NEARBY_CHARACTERS),
        sentence.slice(found.index + found[0].length, found.index + found[0].length + 25),
      ];
      const features = [
        ...when(index === 0, "the first figure in its sentence"),
        ...when(named(before).length > 0, "after words of the question"),
        ...when(named(after).length > 0, "before words of the question"),
      ];
      return { form: "figure", text: found[0], quotes: [sentence], context: sentence, features };
    });
    const features = [
      ...when(sentence.endsWith(":"), "ending in a colon"),
      ...when(wordsIn(sentence).length < 8, "under 8 words long"),
    ];
    return [{ form: "sentence", text: sentence, quotes: [sentence], context: sentence, features }, ...figures];
  };

  const drafts = hits.flatMap(({ passage: { table, text }, pageRank }, index) =>
    (table
      ? table.rows.flatMap((row) => fromRow(row, table.header))
      : text.split("\n").flatMap(sentencesOf).flatMap(fromSentence)
    ).map((draft) => ({
      ...draft,
      match: matchOf(draft.context),
      passage: index + 1,
      pageRank,
    })),
  );
  const bestMatch = (form?: Draft["form"]) =>
    Math.max(...drafts.map((draft) => (!form || draft.form === form ? draft.match : 0)));
  const best = new Map([undefined, ...(Object.keys(FORMS) as Draft["form"][])].map((form) => [form, bestMatch(form)]));
  const words = [...new Set(wordsIn(question).filter((word) => !/\d/.test(word)))];
  const byForm = new Map(
    Object.entries(FORMS).map(([form, name]) => [
      form,
      [name, ...words.map((word) => `${name}, if the question has ${word}`)],
    ]),
  );

  const table = emptyFeatureTable();
  const candidates = drafts.map(({ form, text, quotes, features, match, passage, pageRank }) => ({
    claim: { text, quotes: quotes.map((quote) => ({ passage, quote })), calculations: [] },
    match,
    entry: addEntry(
      table,
      [
        byForm.get(form) ?? [],
        features,
        [
          ...when(passage === 1, "from the best passage"),
          ...when(pageRank === 0, "from the best page"),
          ...when(match >= 0.9, "matching nearly all of the question"),
          ...when(match >= 0.7 && match < 0.9, "matching most of the question"),
          ...when(match >= 0.5 && match < 0.7, "matching half of the question"),
          ...when(match === best.get(form), "the best match of its kind"),
          ...when(match === best.get(undefined), "the best match of all"),
          ...when(form !== "largest" && form !== "smallest" && shareNamed(text) > 0.99, "already in the question"),
          ...(form === "sentence" || form === "row"
            ? []
            : [
                ...when(text.includes("%"), "a percentage"),
                ...when(/\p{Sc}/u.test(text), "written with a currency"),
                ...when(/^(19|20)\d\d$/.test(text), "a year"),
              ]),
        ],
      ].map((set) => addFeatureSet(table, set)),
    ),
  }));
  return { table, candidates };
}
