// The dashboard's bundle holds this file, so it reads no files.

export interface PromptText {
  text: string;
  isDefault?: boolean;
  inherited?: string;
}

/** The files that a diff of two versions shows. A dataset's own is set against what it took over from the default. */
export function comparedTexts(name: string, before: PromptText, after: PromptText) {
  const was = after.isDefault ? before.text : (before.inherited ?? before.text);
  return [{ file: `${name}.yaml`, before: was, after: after.text }];
}
