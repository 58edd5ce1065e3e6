import { sha256 } from "../base/hash.ts";
import { type Fields, type Leaf, leavesOf } from "../records/fields.ts";
import { cueSentences } from "./cues.ts";
import { type Guide, guideFor, type Prompt } from "./prompt.ts";
import type { Wording } from "./wording.ts";

/** Marks text off as data. The marker holds more of the text's hash than the text does, so its END line cannot be forged. */
export function dataPart(label: string, text: string): { type: "text"; text: string } {
  const hash = sha256(text);
  const marker = `${label} ${text.includes(hash.slice(0, 8)) ? hash : hash.slice(0, 8)}`;
  return { type: "text", text: `BEGIN ${marker}\n${text}\nEND ${marker}` };
}

export function paragraphs(...texts: (string | false | undefined)[]): string {
  return texts.flatMap((text) => (text ? text.trim() : [])).join("\n\n");
}

function fieldLine({ name, field }: Leaf, guide: Guide, say: Wording): string {
  const sentences = [
    field.description,
    field.values && say("oneOf", { values: field.values.join(", ") }),
    field.synonyms?.length && say("synonyms", { labels: field.synonyms.join(", ") }),
    guide.note?.trim().replaceAll("\n", " "),
    field.derived && say("derived"),
    ...cueSentences(guide.cues ?? [], say),
  ];
  return `- ${name} (${field.type}) ${sentences.filter(Boolean).join(" ")}`.trimEnd();
}

/** Each field with what the dataset and the prompt file say of it. */
export function fieldGuide(fields: Fields, prompt: Prompt, say: Wording, only?: ReadonlySet<string>): string {
  const leaves = leavesOf(fields).filter((leaf) => only?.has(leaf.name) ?? true);
  const containers = Object.entries(fields).flatMap(([name, field]) => {
    const said = [field.description, prompt.fields[name]?.note].filter(Boolean).join(" ");
    return said && leaves.some((leaf) => leaf.keys[0] === name && leaf.keys.length > 1)
      ? `- ${name} (${field.type}) ${said}`
      : [];
  });
  return [say("fields"), ...containers, ...leaves.map((leaf) => fieldLine(leaf, guideFor(prompt, leaf), say))].join(
    "\n",
  );
}

/** A prompt file's guides as they stand, for the calls that have no declared fields to attach them to. */
export function guideList({ fields }: Prompt, say: Wording): string | false {
  const lines = Object.entries(fields).map(([name, guide]) => {
    const sentences = [
      guide.note,
      guide.type && say("type", { type: guide.type }),
      guide.synonyms?.length && say("synonyms", { labels: guide.synonyms.join(", ") }),
      guide.rename && say("rename", { name: guide.rename }),
      guide.drop !== undefined && say(guide.drop ? "drop" : "keep"),
      ...cueSentences(guide.cues ?? [], say),
    ];
    return `- ${name.startsWith("*.") ? say("anyList", { name: name.slice(2) }) : name}: ${sentences.filter(Boolean).join(" ")}`;
  });
  return lines.length > 0 && [say("guide"), ...lines].join("\n");
}
