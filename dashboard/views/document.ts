import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import type { Cell } from "../../evaluators/extraction/cells.ts";
import { shown } from "../../harness/files/files.ts";
import { parseJsonLines } from "../../harness/files/json-files.ts";
import { type DocumentOutput, documentOutputSchema } from "../../harness/runs/document-output.ts";
import type { StoredRun } from "../../harness/runs/run-files.ts";
import { type ExtractedValue, leafName, type Path, pathText, type Source } from "../../pipeline/records/record.ts";
import { scalarText } from "../../pipeline/values/parse.ts";
import type { Scalar } from "../../pipeline/values/scalar.ts";

import { fileMemo } from "./file-memo.ts";

export interface ShownValue {
  path: Path;
  text: string;
}

/** A label beside the output that it was paired with. */
export interface ShownCell {
  field: string;
  outcome: Cell["outcome"] | "unlabelled";
  expected: ShownValue | null;
  found: ShownValue | null;
  /** The engine's account of what it found, or of why it found nothing. */
  reason: string | null;
  confidence: number | null;
  source: Omit<Source, "quote"> | null;
}

export interface DocumentView extends Pick<DocumentOutput, "file" | "findings" | "problems" | "steps" | "calls"> {
  cells: ShownCell[];
  /** Set where the run is of questions. Then there is no page, and the answer's reason holds what it cited. */
  question: string | null;
}

const NEWLINE = 0x0a;

/** A file in pieces that end with a line. They share one buffer, so each is good only until the next. */
function* wholeLines(path: string): Generator<Buffer> {
  const descriptor = openSync(path, "r");
  try {
    let buffer = Buffer.allocUnsafe(1 << 20);
    for (let position = 0; ; ) {
      const filled = buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, position));
      const length = filled.lastIndexOf(NEWLINE) + 1;
      if (length) yield filled.subarray(0, length);
      if (filled.length < buffer.length) return;
      if (!length) buffer = Buffer.allocUnsafe(2 * buffer.length);
      position += length;
    }
  } finally {
    closeSync(descriptor);
  }
}

const outputIn = fileMemo(8, (path, file): DocumentOutput | null => {
  const wanted = Buffer.from(`"file":${JSON.stringify(file)}`);
  for (const lines of existsSync(path) ? wholeLines(path) : []) {
    // A record may have a field called "file" too, so a match is only a hint.
    for (let at = lines.indexOf(wanted); at >= 0; at = lines.indexOf(wanted, at + 1)) {
      const line = lines.toString("utf8", lines.lastIndexOf(NEWLINE, at) + 1, lines.indexOf(NEWLINE, at));
      const [parsed] = parseJsonLines(line, documentOutputSchema, shown(path), JSON.parse);
      if (parsed?.data.file === file) return parsed.data;
    }
  }
  return null;
});

/** One document's line of `outputs.jsonl`. The others are never parsed, since a large run has 200 MB of them. */
export function findOutput({ folder }: StoredRun, file: string): DocumentOutput | null {
  return outputIn(join(folder, "outputs.jsonl"), file);
}

const shownValue = (side: { path: Path; value: Scalar } | null): ShownValue | null =>
  side && { path: side.path, text: scalarText(side.value) };

function accountOf(extracted: ExtractedValue | undefined): Pick<ShownCell, "reason" | "confidence" | "source"> {
  return {
    reason: extracted?.reason ?? null,
    confidence: extracted && extracted.value !== null ? extracted.confidence : null,
    source: extracted?.source ? { page: extracted.source.page, box: extracted.source.box } : null,
  };
}

export function documentView(output: DocumentOutput): DocumentView {
  const { file, cells, answers: extractedValues, findings, problems, steps, calls } = output;
  const question = output.sources ? String(output.values.question ?? "") : null;
  const unused = new Map(extractedValues.map((extracted) => [pathText(extracted.path), extracted]));
  const labelled = cells.map(({ field, outcome, expected, found }): ShownCell => {
    // A label's row and the output's row of the same number need not be partners.
    const path = found?.path ?? (expected?.path.every((step) => typeof step === "string") ? expected.path : []);
    const extracted = unused.get(pathText(path));
    unused.delete(pathText(path));
    return { field, outcome, expected: shownValue(expected), found: shownValue(found), ...accountOf(extracted) };
  });
  const unlabelled = [...unused.values()].flatMap((extracted): ShownCell[] => {
    const { path, normalized_value: value } = extracted;
    if (value === null) return [];
    const found = shownValue({ path, value });
    return [{ field: leafName(path), outcome: "unlabelled", expected: null, found, ...accountOf(extracted) }];
  });
  return { file, question, cells: [...labelled, ...unlabelled], findings, problems, steps, calls };
}
