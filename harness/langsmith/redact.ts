import { MASK, maskText } from "../../pipeline/values/mask.ts";

const DATA_URL = /^data:[\w/+.-]+;base64,/;

/** Keys whose text is a name or a state, and never a quotation from a document. */
const PLAIN_KEYS = new Set([
  ...["file", "sha256", "dataset", "locale", "path", "status", "kind", "node", "type", "role"],
  ...["id", "prompt", "proposer", "parents", "outcome", "winners", "stoppedBy", "verdict"],
]);
/** Keys that hold values: numbers too, and under keys that users choose. */
const VALUE_KEYS = new Set(["value", "normalized_value", "values", "source", "examples", "tables", "resume"]);

/**
 * A copy of a run's inputs or outputs that may be sent. Images and account numbers never are. With `hidesText`, every
 * text is hidden that is not known to be plain: a model can put a value into any field, reason or description.
 */
export function redact(data: object, hidesText: boolean): Record<string, unknown> {
  const visit = (value: unknown, key: string): unknown => {
    if (value === null) return null;
    if (hidesText && VALUE_KEYS.has(key)) return MASK;
    if (typeof value === "string") {
      return DATA_URL.test(value) || (hidesText && !PLAIN_KEYS.has(key)) ? MASK : maskText(value);
    }
    if (typeof value === "number") return VALUE_KEYS.has(key) && maskText(String(value)) === MASK ? MASK : value;
    if (Array.isArray(value)) return value.map((item) => visit(item, key));
    if (typeof value !== "object") return value;
    return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, visit(inner, name)]));
  };
  return visit(JSON.parse(JSON.stringify(data)), "") as Record<string, unknown>;
}
