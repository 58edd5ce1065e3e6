import { parseAmount } from "../../pipeline/values/amount.ts";
import { lettersAndDigits } from "../../pipeline/values/characters.ts";
import { findDates, parseDate } from "../../pipeline/values/date.ts";
import { sharedCount } from "../base/assignment.ts";

/** Spans are cut a word earlier or later by different people, so a long answer is right if this much of both agrees. */
const MIN_WORD_F1 = 0.7;
const NUMBER = /[-(]?\p{Sc}? ?\d+(?:[.,]\d+)*\)?/gu;
const YEAR = /^(?:19|20)\d\d$/;

const wordsOf = (text: string) => text.split(/\s+/).map(lettersAndDigits).filter(Boolean);

/** Without any scale, since a table gives that in its title, and one person writes "million" where another does not. */
function figuresIn(text: string, locale: string): string[] {
  return (text.match(NUMBER) ?? []).flatMap(
    (printed) => parseAmount(printed, locale) ?? parseAmount(printed.replace(/[()]/g, ""), locale) ?? [],
  );
}

/** Compares by the label's type: a day as a day, an amount as an exact decimal, and anything else by its words. */
export function isRightAnswer(label: string, answer: string, locale: string): boolean {
  if (lettersAndDigits(label) === lettersAndDigits(answer) && !/\d/.test(label)) return true;
  const day = parseDate(label, locale);
  if (day)
    return (
      findDates(answer, locale)
        .map((found) => found.day)
        .join() === day
    );
  const [figure, ...more] = figuresIn(label, locale);
  const amount = parseAmount(label, locale);
  if (amount !== null && figure !== undefined && !more.length) {
    // A sentence may carry the figure, but an answer that lists several has not picked one.
    const given = figuresIn(answer, locale).filter((other) => YEAR.test(other) === YEAR.test(figure));
    const scaled = parseAmount(answer, locale);
    const scalesClash = scaled !== null && scaled !== given[0] && amount !== figure && scaled !== amount;
    return scaled === amount || (given.length === 1 && given[0] === figure && !scalesClash);
  }
  const [wanted, given] = [wordsOf(label), wordsOf(answer)];
  const figures = new Set(figuresIn(answer, locale));
  const hasFigures = figuresIn(label, locale).every((one) => figures.has(one));
  return hasFigures && (2 * sharedCount(wanted, given)) / (wanted.length + given.length) >= MIN_WORD_F1;
}
