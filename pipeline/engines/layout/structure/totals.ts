import type { ParsedLine, Phrase } from "../../../locate/parsed-document.ts";
import { isValue, perLine } from "../../../locate/parsed-document.ts";
import { hasCurrency } from "../../../values/currency.ts";
import type { Grid } from "./table.ts";
import { columnOf, isDate, isFigure, isPrice, linesUp } from "./table.ts";

const wordsOf = (words: string) => new Set(words.split(" "));

/** In English, German, French, Spanish, Italian and Dutch. */
const TOTAL =
  /^(?:sub)?tota(?:ls?|al|le|ux)$|^(?:zwischen|gesamt|end|netto|brutto|rechnungs|positions)?summe$|^(?:gesamt|end|netto|brutto|rechnungs|zahl)betrag$|^(?:gesamt|übertrag|totaalbedrag)$/;
const SALES_TAX = wordsOf("vat gst hst mwst ust tva iva btw umsatzsteuer mehrwertsteuer");
/** Words that leave a total a total. */
const QUALIFIERS = wordsOf(
  "sub sous grand net gross page invoice order amount due payable to pay paid sales tax taxes of for the at on plus incl excl including excluding before after inkl exkl zzgl ohne mit netto brutto ht ttc à a payer pagar te betalen",
);
const CLOSING = /^(?:balance due|amount due|sales tax|net à payer|te betalen|base imponible)(?!\p{L})/iu;
/** These may have a date before them, as a statement's rows do. */
const BALANCE =
  /^(?:(?:balance )?(?:carried|brought) forward|balance forward|(?:opening|closing|beginning|starting|previous|ending) balance|(?:alter|neuer) (?:kontostand|saldo)|(?:anfangs|end|begin|eind)saldo|(?:vorig|oud|nieuw) saldo|(?:ancien|nouveau) solde|solde (?:précédent|initial|final|créditeur|débiteur|au)|saldo (?:anterior|inicial|final))(?!\p{L})/iu;
/** "% VAT" heads a rate, and "VAT 19%" an amount. */
export const RATE = /(?<!\d ?)%|satz|taux|rate|tipo|tarief/i;
const CONTACT = /^(?:tel|telephone|telefon|téléphone|phone|fax|iban|bic)\b\.?(?::| ?[+(]?\d|$)/i;

export const figureOf = (phrase?: Phrase) => Number(phrase?.tokens[0]?.value ?? 0);
export const isSameSum = (a: number, b: number) => Math.abs(a - b) < 0.005;

/** A quantity times a price gives the line's amount, as in "Sales tax filing  1  150.00  150.00". */
function isPricedItem({ phrases }: ParsedLine): boolean {
  const [amount, price, quantity] = phrases.filter(isFigure).map(figureOf).reverse();
  return Boolean(amount && price && quantity && isSameSum(quantity * price, amount));
}

/** On a statement, "VAT" is a payment like any other: it moves the balance of the row above by its own amount. */
function movesBalance(previous: ParsedLine, line: ParsedLine): boolean {
  const [balance, amount] = line.phrases.filter(isPrice).reverse();
  const [before, earlier] = previous.phrases.filter(isPrice).reverse();
  if (!balance || !amount || !before || !earlier) return false;
  const change = Math.abs(figureOf(balance) - figureOf(before));
  return change > 0 && linesUp(before, balance) && isSameSum(change, Math.abs(figureOf(amount)));
}

const isKey = (word: string) => TOTAL.test(word) || SALES_TAX.has(word);

function wordsOfLabel(text: string): string[] {
  const words = text.replace(/(?<!\p{L}{2})\./gu, "").match(/\p{L}+/gu) ?? [];
  return words.filter((word) => !hasCurrency(word)).map((word) => word.toLowerCase());
}

function isBareTotal(text: string): boolean {
  if (!/tota|summe|betrag/i.test(text)) return false;
  const words = wordsOfLabel(text);
  return words.some((word) => TOTAL.test(word)) && words.every((word) => isKey(word) || QUALIFIERS.has(word));
}

/** How surely a line sums up rows, or is part of a footer: "Total due" does, and "Total protein" may be a row itself. */
export const totalIn = perLine((line): "sure" | "maybe" | null => {
  const [label, second] = line.phrases;
  const opensAsOne =
    BALANCE.test((label?.isValue ? second : label)?.text ?? "") ||
    CLOSING.test(label?.text ?? "") ||
    (CONTACT.test(label?.text ?? "") && !line.phrases.some(isPrice));
  if (opensAsOne) return isPricedItem(line) ? null : "sure";
  if (!label || (label.isValue && label.tokens[0]?.start === 0)) return null;
  const [beside, amount] = line.phrases.slice(-2);
  // Terms of payment, or a table of taxes, may stand to the left of the totals.
  if (beside && amount && beside !== label && isPrice(amount) && isBareTotal(beside.text)) return "sure";
  const words = wordsOfLabel(label.text);
  const isBare = words.every((word) => isKey(word) || QUALIFIERS.has(word));
  if (isBare && (words.some(isKey) || (words.includes("tax") && label.text.includes("%")))) return "sure";
  return words.some((word) => TOTAL.test(word)) || (isBare && words.includes("tax")) ? "maybe" : null;
});

function figureIn(grid: Grid, { phrases }: ParsedLine, column: number | undefined): number {
  return figureOf(phrases.find((phrase) => isFigure(phrase) && columnOf(grid, phrase) === column));
}

/** Whether a line's last figure is the sum of the rows above it, back to some row, of which there are at least two. */
function sumsUp(grid: Grid, line: ParsedLine): boolean {
  const last = line.phrases.findLast(isFigure);
  const column = last && columnOf(grid, last);
  let sum = 0;
  return grid.rows.toReversed().some(({ main }, index) => {
    sum += figureIn(grid, main, column);
    return index > 0 && sum !== 0 && isSameSum(sum, figureOf(last));
  });
}

/** Whether a line with fewer figures than the rows has the sums of whole columns, too many to be chance. */
function sumsColumns(grid: Grid, line: ParsedLine): boolean {
  const [figures, previous] = [line.phrases.filter(isFigure), grid.rows.at(-1)?.main.phrases.filter(isFigure) ?? []];
  if (
    line.phrases.some(isDate) ||
    figures.length >= previous.length ||
    grid.rows.length < 2 ||
    grid.rows.length * figures.length < 3
  )
    return false;
  return figures.every((figure) => {
    const column = columnOf(grid, figure);
    const sum = grid.rows.reduce((all, { main }) => all + figureIn(grid, main, column), 0);
    return sum !== 0 && isSameSum(sum, figureOf(figure));
  });
}

export function isTotalOf(grid: Grid, line: ParsedLine): boolean {
  const total = totalIn(line);
  if (!total) return sumsColumns(grid, line);
  const previous = grid.rows.at(-1)?.main;
  const isStatement = grid.rows[0]?.lines[0]?.phrases.slice(0, 1).some(isDate);
  if (isStatement && previous && movesBalance(previous, line) && !sumsUp(grid, line)) return false;
  // In a table of taxes, "VAT 19%" is a row.
  const isRate = RATE.test(grid.columns[0]?.title ?? "") && line.phrases[0]?.text.includes("%");
  if (total === "sure") return !isRate;
  const figures = (other: ParsedLine) => other.phrases.filter(isValue).length;
  if (!previous) return line.phrases.length * 2 <= grid.columns.length;
  return figures(line) < figures(previous) || sumsUp(grid, line);
}
