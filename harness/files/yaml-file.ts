import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, visit } from "yaml";
import { z } from "zod";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { suggestion } from "../../pipeline/base/nearest.ts";
import { refuseNewerFormat } from "./json-files.ts";

type Issue = z.core.$ZodIssue;
type Key = PropertyKey;

export interface YamlFile<T> {
  data: T;
  /** `file:line` for a place in it. */
  where(path: readonly Key[]): string;
}

const BOOLEANS: Record<string, boolean> = {
  yes: true,
  on: true,
  true: true,
  y: true,
  no: false,
  off: false,
  false: false,
  n: false,
};

/** How many spaces a tab may stand for, in the order in which they are tried. */
const TAB_WIDTHS = [2, 4, 6, 8];

/** Reads YAML that a person wrote. Errors name the file, the line, the cause and the nearest right name. */
export function parseYaml<T>(text: string, shape: z.ZodType<T>, file: string): YamlFile<T> {
  const errors: unknown[] = [];
  // Word processors and web pages bring non-breaking spaces, and editors bring tabs.
  for (const width of /^[ \u00a0]*\t/m.test(text) ? TAB_WIDTHS : TAB_WIDTHS.slice(0, 1)) {
    const plain = text
      .replace(/^[ \t\u00a0]+/gm, (indent) => indent.replaceAll("\t", " ".repeat(width)).replaceAll("\u00a0", " "))
      .replace(/(:|^ *-)\u00a0/gm, "$1 ");
    try {
      return parsePlain(plain, shape, file);
    } catch (error) {
      errors.push(error);
    }
  }
  throw errors[0];
}

function parsePlain<T>(text: string, shape: z.ZodType<T>, file: string): YamlFile<T> {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, merge: true, prettyErrors: false });
  const [error] = document.errors;
  if (error) {
    const remedy =
      error.code === "DUPLICATE_KEY"
        ? "Keep one of them."
        : 'Check its indentation, and put quotes around text that has ": " or starts with a sign.';
    throw new SetupError(`${file}:${lineCounter.linePos(error.pos[0]).line}: ${error.message}. ${remedy}`);
  }
  const where = (path: readonly Key[]) => `${file}:${lineCounter.linePos(offsetOf(document, path)).line}`;
  visit(document, {
    Alias(_, alias, ancestors) {
      const target = alias.resolve(document);
      if (target && !ancestors.includes(target)) return;
      const { line } = lineCounter.linePos(alias.range?.[0] ?? 0);
      throw new SetupError(
        `${file}:${line}: *${alias.source} names no anchor before it. Put quotes around text that starts with *.`,
      );
    },
  });
  const root = { data: contentOf(document, file) };
  refuseNewerFormat(root.data, file);
  for (;;) {
    const parsed = shape.safeParse(root.data);
    if (parsed.success) return { data: parsed.data, where };
    const issues = parsed.error.issues.flatMap(withinUnions);
    if (issues.filter((issue) => mend(root, document, issue)).length) continue;
    throw new SetupError(
      issues
        .flatMap((issue) => describe(issue, shape, where))
        .slice(0, 10)
        .join("\n"),
    );
  }
}

/** Where a value can only be meant as one of a union's types, what is wrong with it as that. */
function withinUnions(issue: Issue): Issue[] {
  if (issue.code !== "invalid_union") return [issue];
  const [meant, ...others] = issue.errors.filter(
    (some) => !some.some(({ code, path }) => code === "invalid_type" && !path.length),
  );
  if (!meant || others.length) return [issue];
  return meant.flatMap((inner) => withinUnions({ ...inner, path: [...issue.path, ...inner.path] }));
}

function contentOf(document: Document, file: string): unknown {
  try {
    return document.toJS() ?? {};
  } catch (cause) {
    throw new SetupError(`${file}: ${messageOf(cause)}. Write it without anchors and aliases.`, { cause });
  }
}

/** Takes a value as it was plainly meant: `yes` for true, `"8"` for 8, `Money` for money, nothing for the default. */
function mend(root: { data: unknown }, document: Document, issue: Issue): boolean {
  const path = ["data", ...issue.path];
  const parent = path.slice(0, -1).reduce<unknown>((node, key) => Object(node)[key], root) as Record<Key, unknown>;
  const key = path.at(-1) as Key;
  const value = Object(parent)[key];
  if (value === null && !Array.isArray(parent)) return delete parent[key];
  const text = String(value)
    .normalize("NFKC")
    .trim()
    .replace(/^[“”‘’„"'](.*)[“”‘’"']$/, "$1")
    .toLowerCase();
  let meant: unknown;
  if (issue.code === "invalid_value") meant = issue.values.find((allowed) => String(allowed).toLowerCase() === text);
  else if (issue.code === "invalid_type" && value !== undefined && typeof value !== "object") {
    const node = document.getIn(issue.path, true);
    if (issue.expected === "boolean") meant = Object.hasOwn(BOOLEANS, text) ? BOOLEANS[text] : undefined;
    if (issue.expected === "number" && /^-?\d+(\.\d+|,\d{1,2})?$/.test(text)) meant = Number(text.replace(",", "."));
    if (issue.expected === "string") meant = (isScalar(node) && node.source) || String(value);
    if (issue.expected === "array") meant = [value];
  }
  if (meant === undefined || meant === value) return false;
  parent[key] = meant;
  return true;
}

function describe(issue: Issue, shape: z.ZodType, where: (path: readonly Key[]) => string): string[] {
  const name = issue.path.map(String).join(".");
  if (issue.code === "invalid_value") {
    return [
      `${where(issue.path)}: ${name} should be ${new Intl.ListFormat("en-GB", { type: "disjunction" }).format(issue.values.map(String))}.`,
    ];
  }
  if (issue.code !== "unrecognized_keys") return [`${where(issue.path)}: ${name || "the file"}: ${issue.message}.`];
  const known = keysAt(shape, issue.path);
  return issue.keys.map(
    (key) =>
      `${where([...issue.path, key])}: "${name ? `${name}.` : ""}${key}" is not a known setting. ${suggestion(key, known)}`,
  );
}

function keysAt(shape: z.core.$ZodType | undefined, path: readonly Key[]): string[] {
  const [key, ...rest] = path;
  if (shape instanceof z.ZodObject)
    return key === undefined ? Object.keys(shape.shape) : keysAt(shape.shape[String(key)], rest);
  if (shape instanceof z.ZodRecord) return keysAt(shape.valueType, rest);
  if (shape instanceof z.ZodArray) return keysAt(shape.element, rest);
  if (shape instanceof z.ZodUnion) return shape.options.flatMap((option) => keysAt(option, path));
  if (shape instanceof z.ZodPipe) return keysAt(shape.out, path);
  return shape && "unwrap" in shape && typeof shape.unwrap === "function" ? keysAt(shape.unwrap(), path) : [];
}

function offsetOf(document: Document, path: readonly Key[]): number {
  if (!path.length) return 0;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
    : document.getIn(path, true);
  return (isNode(node) ? node.range?.[0] : undefined) ?? offsetOf(document, path.slice(0, -1));
}
