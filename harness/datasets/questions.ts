import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { hashOf } from "../../pipeline/base/hash.ts";
import { fileInput } from "../../pipeline/read/input.ts";
import { foldText } from "../../pipeline/values/characters.ts";
import { readText, shown } from "../files/files.ts";
import { parseJsonLines } from "../files/json-files.ts";
import type { Definition } from "./definition.ts";
import { documentsPlace } from "./document-files.ts";
import type { Dataset, LabelledDocument } from "./labelled.ts";
import { givenSplit, splitAssigner } from "./splits.ts";

const QUESTIONS_FILE = "questions.jsonl";

const text = z.union([z.string().trim().min(1), z.number().transform(String)]);
const lineSchema = z.object({
  question: z.string().trim().min(1),
  answer: text,
  file: text,
  page: z.int().positive().nullish(),
  group: text.nullish(),
  split: z.string().nullish(),
});

export function hasQuestions({ folder }: Pick<Definition, "folder">): boolean {
  return existsSync(join(folder, QUESTIONS_FILE));
}

/** Each question stands where a document would, named by a hash of itself, with its answer as its one label. */
export function loadQuestions(
  definition: Definition,
  find: (typed: string) => { file: string; path: string | null },
): Dataset {
  const name = shown(join(definition.folder, QUESTIONS_FILE));
  const lines = parseJsonLines(readText(join(definition.folder, QUESTIONS_FILE)), lineSchema, name).map(
    ({ line, data }) => {
      const where = `${name}:${line}`;
      const given = givenSplit(data.split, () => where);
      const source = find(data.file);
      return { ...data, ...source, given, where, group: foldText(data.group ?? source.file) };
    },
  );
  const splitFor = splitAssigner(lines);
  const documents = new Map<string, LabelledDocument>();
  const problems: string[] = [];
  for (const { question, answer, file, path, page = null, group, given, where } of lines) {
    const id = `question-${hashOf([question, file]).slice(0, 10)}`;
    if (documents.has(id))
      problems.push(
        `${where}: this question is also at ${documents.get(id)?.where}, so it is left out here. Keep one of them.`,
      );
    else if (!path)
      problems.push(
        `${where}: ${file} is not in ${documentsPlace(definition)}, so this question is left out. Add it, or correct the name.`,
      );
    else {
      const label = { values: { answer }, unscored: [] };
      const split = splitFor({ group, given });
      documents.set(id, {
        ...fileInput(id, path),
        path,
        group,
        split,
        corrected: false,
        label,
        labelHash: hashOf([question, answer, file, page]),
        where,
        question: { text: question, file, page },
      });
    }
  }
  return {
    ...definition,
    fields: { answer: { type: "text" } },
    rules: [],
    documents: [...documents.values()],
    problems,
  };
}
