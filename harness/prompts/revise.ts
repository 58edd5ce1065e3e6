import { isDeepStrictEqual } from "node:util";
import { type Document, isMap, isScalar, isSeq, parseDocument, visit } from "yaml";
import { type Prompt, promptHash } from "../../pipeline/prompts/prompt.ts";
import { ownPromptFile } from "./own-files.ts";
import { type PromptFile, parsePrompt } from "./prompt-files.ts";

const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Changes only the nodes that differ, so that comments stay and a diff shows just the edit. */
function update(document: Document, path: unknown[], before: unknown, after: unknown): void {
  if (isDeepStrictEqual(before, after)) return;
  const node = path.length ? document.getIn(path, true) : document.contents;
  if (after === undefined) document.deleteIn(path);
  else if (isMap(node) && isPlainObject(before) && isPlainObject(after)) {
    if (!node.items.length) node.flow = false;
    for (const key of new Set([...Object.keys(before), ...Object.keys(after)]))
      update(document, [...path, key], before[key], after[key]);
  } else if (isSeq(node) && Array.isArray(after) && after.every((item) => typeof item === "string")) {
    // A cue whose weight changes is still the same cue, and keeps its comment.
    const identity = (text: unknown) => String(text).replace(/ \(weight [\d.]+\)$/, "");
    const old = new Map(node.items.flatMap((item) => (isScalar(item) ? [[identity(item.value), item] as const] : [])));
    node.items = after.map((text) => {
      const kept = old.get(identity(text));
      old.delete(identity(text));
      return kept ? Object.assign(kept, { value: text }) : document.createNode(text);
    });
  } else if (isScalar(node) && typeof after !== "object")
    Object.assign(node, { value: after, type: node.type?.startsWith("BLOCK") ? node.type : undefined });
  else document.setIn(path, document.createNode(after));
}

function hasAlias(document: Document): boolean {
  let found = false;
  visit(document, {
    Alias() {
      found = true;
    },
  });
  return found;
}

/** The next version of a prompt file, saying what `content` says. */
export function revisePrompt(base: PromptFile, content: Prompt, change: string): PromptFile {
  if (content.files) return ownPromptFile(content.files, change);
  const next: Prompt = {
    ...content,
    version: base.prompt.version + 1,
    parent: promptHash(base.prompt),
    change: change.replace(/\s+/g, " ").trim(),
  };
  const document = parseDocument(base.text);
  // Shared anchors would carry one edit to several places, and tabs are no YAML: such a file is written anew.
  const editable = !document.errors.length && !hasAlias(document);
  const target = editable ? document : parseDocument("format: 1");
  update(target, [], target.toJS(), JSON.parse(JSON.stringify(next)));
  return parsePrompt(
    target.toString({ lineWidth: 0, flowCollectionPadding: /[[{] \S/.test(base.text) }),
    "the revised prompt",
  );
}
