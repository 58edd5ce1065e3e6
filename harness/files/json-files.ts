import { z } from "zod";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { parseJson } from "../../pipeline/base/exact-json.ts";
import { readText, shown } from "./files.ts";

const FORMAT = 1;
const formatSchema = z.object({ format: z.unknown().optional() }).catch({});

export function refuseNewerFormat(data: unknown, where: string): void {
  const format = Number(formatSchema.safeParse(data).data?.format);
  if (format > FORMAT)
    throw new SetupError(`${where}: it has format ${format}, and this Pawl reads up to ${FORMAT}. Upgrade Pawl.`);
}

function checked<T>(text: string, shape: z.ZodType<T>, where: string, parse: (text: string) => unknown): T {
  let data: unknown;
  try {
    data = parse(text);
  } catch (cause) {
    // The parser quotes the text, which may be a sensitive value.
    const said = messageOf(cause).replace(/, (?:\.\.\.)?".*/s, "");
    throw new SetupError(
      `${where}: it is not valid JSON (${said}). Look for a missing or curly quote, or a stray comma.`,
      { cause },
    );
  }
  refuseNewerFormat(data, where);
  const parsed = shape.safeParse(data);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw new SetupError(
    `${where}: ${issue?.path.join(".") || "its content"} is not as expected (${issue?.message}). Correct or remove it.`,
  );
}

export function readJson<T>(path: string, shape: z.ZodType<T>): T {
  return checked(readText(path), shape, shown(path), JSON.parse);
}

export const isJsonArray = (text: string) => /^\s*\[/.test(text);

/** A JSON array, with each item checked on its own so that a fault names it. */
export function parseJsonArray<T>(text: string, shape: z.ZodType<T>, file: string): { where: string; data: T }[] {
  return checked(text, z.array(z.unknown()), file, parseJson).map((item, index) => {
    const where = `${file}, item ${index + 1}`;
    return { where, data: checked("", shape, where, () => item) };
  });
}

export function parseJsonLines<T>(
  text: string,
  shape: z.ZodType<T>,
  file: string,
  parse = parseJson,
): { line: number; data: T }[] {
  if (/^\s*(?:\[|\{[ \t]*\n)/.test(text)) {
    throw new SetupError(
      `${file}:1: it should have one whole JSON object on each line, with no brackets around them. Convert it with: jq -c '[.] | flatten[]'`,
    );
  }
  return text.split("\n").flatMap((raw, index) => {
    // Joined files keep each part's byte-order mark.
    const content = raw.replace(/^\ufeff/, "").trim();
    return content ? [{ line: index + 1, data: checked(content, shape, `${file}:${index + 1}`, parse) }] : [];
  });
}

/** For files that Pawl wrote itself. */
export function readJsonLines<T>(path: string, shape: z.ZodType<T>): T[] {
  return parseJsonLines(readText(path), shape, shown(path), JSON.parse).map(({ data }) => data);
}
