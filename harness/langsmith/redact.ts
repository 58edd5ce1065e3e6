import { type Fields, leavesOf } from "../../pipeline/fields.ts";
import { leafName, pathSchema } from "../../pipeline/record.ts";
import { MASK, maskText } from "../../pipeline/values/mask.ts";

const DATA_BLOCK = /BEGIN ([A-Z]+ [0-9a-f]{8})\n[\s\S]*?\nEND \1/g;
/** What an answer holds of the document, and where else state and replies can quote one. */
const ANSWER_KEYS = new Set(["value", "normalized_value", "reason", "source"]);
const QUOTING_KEYS = new Set([
  "tables",
  "generations",
  "examples",
  "values",
  "feedback",
  "__interrupt__",
  "resume",
  "image_url",
]);

export type Redactor = (data: Record<string, unknown>) => Record<string, unknown>;

/**
 * Account and card numbers are always masked. A sensitive value cannot be told from the rest of a document's text
 * or of a model's raw reply, so where any field is sensitive these are hidden whole, and the other fields' answers stay.
 */
export function redactor(allFields: readonly Fields[], hide: "sensitive" | "documents"): Redactor {
  const sensitive = new Set(allFields.flatMap(leavesOf).flatMap(({ name, field }) => (field.sensitive ? name : [])));
  const hidesText = hide === "documents" || sensitive.size > 0;
  const visit = (value: unknown, secrets: string[]): unknown => {
    if (typeof value === "string")
      return value.startsWith("data:")
        ? value
        : maskText(hidesText ? value.replace(DATA_BLOCK, `BEGIN $1\n${MASK}\nEND $1`) : value, secrets);
    if (Array.isArray(value)) {
      const known = [...new Set([...secrets, ...value.flatMap(secretOf)])];
      return value.map((item) => visit(item, known));
    }
    if (!value || typeof value !== "object") return value;
    const isHiddenAnswer = nameOf(value) !== null && (hide === "documents" || sensitive.has(nameOf(value) ?? ""));
    const isHidden = (key: string) =>
      (isHiddenAnswer && ANSWER_KEYS.has(key)) || (hidesText && (QUOTING_KEYS.has(key) || key === "reason"));
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [
        key,
        isHidden(key) && inner !== null ? MASK : visit(inner, secrets),
      ]),
    );
  };
  const secretOf = (item: unknown) =>
    sensitive.has(nameOf(item) ?? "") && typeof Object(item).value === "string" ? [String(Object(item).value)] : [];
  return (data) => visit(JSON.parse(JSON.stringify(data)), []) as Record<string, unknown>;
}

function nameOf(answer: unknown): string | null {
  const path = Array.isArray(Object(answer).path) ? pathSchema.safeParse(Object(answer).path).data : undefined;
  return path ? leafName(path) : null;
}
