import stringWidth from "string-width";

/** Text that came from a user or a model. It is never taken as markup. */
export interface Literal {
  literal: string;
}

export type Text = string | Literal | (string | Literal)[];

/** A report that can be printed in a terminal or posted as Markdown. */
export type Block =
  | { heading: Text }
  | { paragraph: Text }
  | { list: Text[] }
  /** The first `left` columns are words, and the rest figures. */
  | { header: string[]; rows: Text[][]; left?: number }
  | { code: string; language?: string };

export const literal = (text: string): Literal => ({ literal: text });

/** Control characters could redraw a terminal, and direction marks could reorder a line. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");
}

const partsOf = (text: Text) => [text].flat();

function plain(text: Text): string {
  return printable(
    partsOf(text)
      .map((part) => (typeof part === "string" ? part : part.literal.replace(/\s+/g, " ")))
      .join(""),
  );
}

export function toTerminal(blocks: readonly Block[]): string {
  const texts = blocks.map((block) => {
    if ("heading" in block) return plain(block.heading);
    if ("paragraph" in block) return plain(block.paragraph);
    if ("list" in block) return block.list.map((item) => `  - ${plain(item)}`).join("\n");
    if ("code" in block) return printable(block.code.trimEnd());
    const rows = [block.header, ...block.rows].map((row) => row.map(plain));
    const widths = block.header.map((_, column) => Math.max(...rows.map((row) => stringWidth(row[column] ?? ""))));
    const padded = (cell: string, column: number) => {
      const space = " ".repeat((widths[column] ?? 0) - stringWidth(cell));
      return column < (block.left ?? 1) ? cell + space : space + cell;
    };
    const [header = "", ...lines] = rows.map((row) => `  ${row.map(padded).join("  ")}`.trimEnd());
    return [header, `  ${widths.map((width) => "─".repeat(width)).join("  ")}`, ...lines].join("\n");
  });
  return withoutCommands(texts.filter(Boolean).join("\n\n"));
}

/** On Actions, a line that starts with two colons is a command to the runner. */
export function withoutCommands(text: string): string {
  return text.replace(/^(\s*):(?=:)/gm, "$1: ");
}

function fenceFor(text: string, least: number): string {
  return "`".repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)));
}

/** A literal becomes a code span, where no link, mention or HTML works. */
function inline(text: Text): string {
  const parts = partsOf(text).map((part) => {
    if (typeof part === "string") return part.replace(/[\\`*_[\]<>]/g, "\\$&");
    const content = printable(part.literal).replace(/\s+/g, " ").trim();
    const [fence, space] = [fenceFor(content, 1), content.includes("`") ? " " : ""];
    return content && `${fence}${space}${content}${space}${fence}`;
  });
  return parts.join("");
}

export function toMarkdown(blocks: readonly Block[]): string {
  const texts = blocks.map((block) => {
    if ("heading" in block) return `### ${inline(block.heading)}`;
    if ("paragraph" in block) return inline(block.paragraph);
    if ("list" in block) return block.list.map((item) => `- ${inline(item)}`).join("\n");
    if ("code" in block)
      return `${fenceFor(block.code, 3)}${block.language ?? ""}\n${printable(block.code.trimEnd())}\n${fenceFor(block.code, 3)}`;
    const line = (cells: string[]) => `| ${cells.join(" | ")} |`;
    const [header = [], ...rows] = [block.header, ...block.rows].map((row) =>
      row.map((cell) => inline(cell).replaceAll("|", "\\|")),
    );
    return [header, header.map((_, column) => (column < (block.left ?? 1) ? "---" : "---:")), ...rows]
      .map(line)
      .join("\n");
  });
  return texts.filter(Boolean).join("\n\n");
}

function withRows(block: Block, most: number): Block {
  if ("rows" in block) return { ...block, rows: block.rows.slice(0, most) };
  return "list" in block ? { list: block.list.slice(0, most) } : block;
}

/** Markdown within a limit. Whole rows are left out, then the longest blocks, so that nothing is left open. */
export function toMarkdownWithin(blocks: readonly Block[], limit: number): string {
  const whole = toMarkdown(blocks);
  if (whole.length <= limit) return whole;
  const note = "\n\n(This is cut short to fit GitHub's limit. The command's own output has the rest.)";
  const lengthOf = (block: Block) => toMarkdown([block]).length;
  let kept = [...blocks];
  for (let rows = 256; kept.length && toMarkdown(kept).length + note.length > limit; rows >>= 1) {
    if (rows) kept = kept.map((block) => withRows(block, rows));
    else {
      const lengths = kept.map(lengthOf);
      kept.splice(lengths.indexOf(Math.max(...lengths)), 1);
    }
  }
  return toMarkdown(kept) + note;
}
