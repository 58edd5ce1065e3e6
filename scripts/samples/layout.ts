import type { Company } from "./parties.ts";
import type { Habits } from "./random.ts";
import type { Content, Pair } from "./sample.ts";
import { BLANK, GUTTER, type Pen, paginate, ROWS_PER_PAGE, type Row, row, sideBySide, WIDTH } from "./sheet.ts";
import { layOutTable } from "./table.ts";

interface Style {
  habits: Habits;
  pen: Pen;
}

type Side = "left" | "right";

const ANCHORS = { left: 0, center: WIDTH / 2, right: WIDTH };

/** Places a document's content on pages in its issuer's style. */
export function layOut(content: Content, issuer: Company, style: Style): Row[][] {
  const { habits, pen } = style;
  const figures = (pairs: Pair[], side: Side) =>
    habits.has("figures in a strip", 20) ? labelsAbove(pairs, style) : labelsBeside(pairs, side, "right", style);
  const notes = content.notes.flatMap((note) => pen.wrap(note, WIDTH)).map((line) => row(pen.span(line, 0)));
  const section = (rows: Row[]) => (rows.length > 0 ? [{ rows: [BLANK, ...rows] }] : []);
  const pages = paginate(
    [
      { rows: letterhead(content.title, issuer, style) },
      ...section(particulars(content, style)),
      ...section(figures(content.summary ?? [], habits.prefers("left", "right"))),
      ...content.tables.flatMap((columns) => layOutTable(columns, habits, pen)),
      ...section(figures(content.totals, "right")),
      ...section(notes),
    ],
    [row(pen.span(issuer.name, 0), pen.span(`${content.title} (continued)`, WIDTH, "right")), BLANK],
  );
  if (pages.length === 1 && !habits.has("page numbers", 40)) return pages;
  return pages.map((rows, index) => [
    ...rows,
    ...Array<Row>(ROWS_PER_PAGE + 1 - rows.length).fill(BLANK),
    row(pen.span(`Page ${index + 1} of ${pages.length}`, WIDTH, "right", { size: 8 })),
  ]);
}

function letterhead(title: string, issuer: Company, { habits, pen }: Style): Row[] {
  const align = habits.prefers("left", "left", "left", "right", "center");
  const name = habits.has("capital name", 25) ? issuer.name.toUpperCase() : issuer.name;
  const details = habits.has("compact letterhead", 40)
    ? [issuer.address.join(", "), issuer.contact.join(" | ")]
    : [...issuer.address, ...issuer.contact];
  const sender = [
    row(pen.span(name, ANCHORS[align], align, { bold: true, size: habits.prefers(12, 13, 15) })),
    ...details.map((line) => row(pen.span(line, ANCHORS[align], align))),
  ];
  const titleAt = (side: keyof typeof ANCHORS) => row(pen.span(title, ANCHORS[side], side, { bold: true, size: 15 }));
  if (align === "center" || habits.has("title below letterhead", 25)) {
    return [...sender, { spans: [], decoration: "rule" }, BLANK, titleAt(align === "center" ? align : "left")];
  }
  return sideBySide(sender, [titleAt(align === "left" ? "right" : "left")]);
}

/** The addresses and the labelled facts, between the letterhead and the table. */
function particulars({ recipients, facts }: Content, style: Style): Row[] {
  const { habits, pen } = style;
  const addressAt = ({ heading, lines }: Content["recipients"][number], x: number) => [
    ...(heading ? [row(pen.span(asLabel(heading, habits), x, "left", { bold: true }))] : []),
    ...lines.map((line) => row(pen.span(line, x))),
  ];
  const addresses = sideBySide(...recipients.map((recipient, index) => addressAt(recipient, (index * WIDTH) / 2)));
  if (habits.has("facts in a strip", 30)) return [...addresses, BLANK, ...labelsAbove(facts, style)];

  const side = habits.prefers("right", "right", "left");
  const factRows = labelsBeside(facts, side, habits.prefers("column", "right", "inline"), style);
  if (habits.has("facts above addresses", 35)) return [...factRows, BLANK, ...addresses];
  const x = side === "right" ? 0 : WIDTH - pen.widest(recipients.flatMap(({ lines }) => lines));
  const stacked = recipients.flatMap((recipient) => [BLANK, ...addressAt(recipient, x)]).slice(1);
  return sideBySide(factRows, stacked);
}

function labelsBeside(pairs: Pair[], side: Side, values: "column" | "right" | "inline", style: Style): Row[] {
  const { habits, pen } = style;
  const shown = printed(pairs, habits);
  const labelWidth = pen.widest(shown.map(({ label }) => label));
  const valueWidth = pen.widest(shown.map(({ value }) => value));
  const width = labelWidth + GUTTER * habits.prefers(1, 2) + valueWidth;
  const left = side === "left" ? 0 : WIDTH - width;
  const emphasis = { bold: habits.has("bold labels", 60) };
  return shown.map(({ label, value }) => {
    if (values === "inline") return row(pen.span(`${label} ${value}`, left));
    return row(
      side === "right" && habits.has("right-aligned labels", 40)
        ? pen.span(label, left + labelWidth, "right", emphasis)
        : pen.span(label, left, "left", emphasis),
      values === "right" ? pen.span(value, left + width, "right") : pen.span(value, left + width - valueWidth),
    );
  });
}

function labelsAbove(pairs: Pair[], { habits, pen }: Style): Row[] {
  const shown = printed(pairs, habits).map((pair) => ({ ...pair, width: pen.widest([pair.label, pair.value]) }));
  const spare = WIDTH - shown.reduce((total, { width }) => total + width, 0);
  const gap = Math.max(1.5 * GUTTER, spare / shown.length);
  const strips: { labels: Row; values: Row }[] = [];
  let x = 0;
  for (const { label, value, width } of shown) {
    let strip = strips.at(-1);
    if (!strip || x + width > WIDTH) {
      strip = { labels: habits.has("banded labels", 50) ? { spans: [], decoration: "band" } : row(), values: row() };
      strips.push(strip);
      x = 0;
    }
    strip.labels.spans.push(pen.span(label, x, "left", { bold: true }));
    strip.values.spans.push(pen.span(value, x));
    x += width + gap;
  }
  return strips.flatMap(({ labels, values }) => [BLANK, labels, values]).slice(1);
}

function printed(pairs: Pair[], habits: Habits) {
  return pairs.flatMap(([label, value]) => (value === null ? [] : [{ label: asLabel(label, habits), value }]));
}

function asLabel(wording: string, habits: Habits): string {
  return (habits.has("capital labels", 25) ? wording.toUpperCase() : wording) + (habits.has("colons", 55) ? ":" : "");
}
