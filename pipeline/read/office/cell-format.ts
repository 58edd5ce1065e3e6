import { format, getFormatDateInfo, getFormatFromId, isDateFormat } from "numfmt";
import { childAt, type Element, elementsOf, findAll } from "../text/markup.ts";

const DAYS_FROM_1900_TO_1904 = 1462;
/** Built-in formats whose pattern depends on an East Asian locale. All of them are dates. */
const isRegionalDate = (id: number) => (id >= 27 && id <= 36) || (id >= 50 && id <= 58);

/** Shows a number in the cell style with the given index: dates in ISO form, anything else as the sheet does. */
export function numberFormatter(styles: Element | undefined, startsIn1904: boolean) {
  const custom = new Map(
    findAll(childAt(styles, "styleSheet", "numFmts"), "numFmt").map(({ attributes }) => [
      Number(attributes.numFmtId),
      attributes.formatCode,
    ]),
  );
  const formatters = elementsOf(childAt(styles, "styleSheet", "cellXfs")).map(({ attributes }) => {
    const id = Number(attributes.numFmtId ?? 0);
    const pattern = custom.get(id) ?? (isRegionalDate(id) ? "yyyy-mm-dd" : getFormatFromId(id));
    return formatterFor(pattern, startsIn1904 ? DAYS_FROM_1900_TO_1904 : 0);
  });
  return (value: number, style: number): string => (formatters[style] ?? general)(value);
}

/** With all 15 digits that a sheet keeps: its own General format would turn a long id into 1.23457E+12. */
function general(value: number): string {
  return String(Number(value.toPrecision(15)));
}

function formatterFor(pattern: string | undefined, dayOffset: number): (value: number) => string {
  if (!pattern || /^(general|@)$/i.test(pattern)) return general;
  return (value) => {
    try {
      const iso = isoPattern(pattern);
      if (iso) return format(iso, value + dayOffset);
      const text = format(pattern, value);
      // A format may show a negative number by its colour alone, which text does not have.
      return value < 0 && /[1-9]/.test(text) && text.trim() === format(pattern, -value).trim()
        ? `-${text.trim()}`
        : text;
    } catch {
      return general(value);
    }
  };
}

function isoPattern(pattern: string): string | undefined {
  if (!isDateFormat(pattern)) return undefined;
  const { year, month, day, hours, seconds } = getFormatDateInfo(pattern);
  if (!year && !month && !day) return undefined;
  return `yyyy-mm-dd${hours ? " hh:mm" : ""}${hours && seconds ? ":ss" : ""}`;
}
