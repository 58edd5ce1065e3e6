import { own } from "../../pipeline/base/own.ts";
// The dashboard's bundle holds this file, so it reads no files.

export interface PromptText {
  text: string;
  isDefault?: boolean;
  inherited?: string;
  /** A user's own files, in place of `text`. */
  files?: Record<string, string>;
}

/** The files that a diff of two versions shows. A dataset's own is set against what it took over from the default. */
export function comparedTexts(name: string, before: PromptText, after: PromptText) {
  if (before.files || after.files) {
    const [earlier = {}, later = {}] = [before, after].map(({ files, text }) => files ?? { [`${name}.yaml`]: text });
    const textOf = (files: Record<string, string>, file: string) => own(files, file) ?? "";
    return Object.keys({ ...later, ...earlier }).map((file) => ({
      file,
      before: textOf(earlier, file),
      after: textOf(later, file),
    }));
  }
  const was = after.isDefault ? before.text : (before.inherited ?? before.text);
  return [{ file: `${name}.yaml`, before: was, after: after.text }];
}

/** A version's number, or for a user's own files the beginning of their hash. */
export function versionName({ version, hash, files }: { version: number; hash: string; files?: unknown }): string {
  return files ? hash.slice(0, 8) : String(version);
}

/** The same for a label: `v3`. */
export const versionLabel: typeof versionName = (version) => `${version.files ? "" : "v"}${versionName(version)}`;
