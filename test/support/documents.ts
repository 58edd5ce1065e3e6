import { sha256 } from "../../pipeline/base/hash.ts";
import { promptSchema } from "../../pipeline/prompts/prompt.ts";
import { readDocument } from "../../pipeline/read/read.ts";

export async function documentOf(content, file = "document.txt") {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  return { file, sha256: sha256(bytes), ...(await readDocument(file, bytes)) };
}

export function promptWith(fields = {}) {
  return promptSchema.parse({ format: 1, fields });
}

export function rowsOfFields(fields) {
  return { type: "list", item: { type: "object", fields } };
}
