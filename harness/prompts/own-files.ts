import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { SetupError } from "../../pipeline/base/errors.ts";
import { promptSchema } from "../../pipeline/prompts/prompt.ts";
import { isFolder, jsonText, shown, withoutPointer } from "../files/files.ts";

/**
 * A user's own prompt files as one version of the `extract` prompt. Its text is what runs keep a copy of: JSON in ASCII,
 * which no reader of YAML alters.
 */
export function ownPromptFile(files: Record<string, string>, change = "") {
  const prompt = promptSchema.parse({ format: 1, change, files });
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return { prompt, text: jsonText(prompt).replace(/[\x7f-\uffff]/g, escaped) };
}

/** With its byte order mark and its line endings, which an edit has to keep. */
export function exactText(bytes: Buffer, file: string): string {
  if (!isUtf8(bytes) || bytes.includes(0))
    throw new SetupError(`${file}: it is not in UTF-8, so Pawl could not keep it exactly as it is. Save it as UTF-8.`);
  return withoutPointer(bytes, file).toString("utf8");
}

export function readOwnPrompts(root: string, paths: readonly string[]) {
  const entries = paths.map((path) => {
    const file = join(root, path);
    if (!existsSync(file) || isFolder(file))
      throw new SetupError(
        `${shown(file)}: there is no such file. Correct its path under engine.prompts, and list each file by name.`,
      );
    return [path, exactText(readFileSync(file), shown(file))];
  });
  return ownPromptFile(Object.fromEntries(entries));
}
