import { resolve } from "node:path";
import { z } from "zod";
import { readJson } from "../../../harness/files/json-files.ts";
import { scopeOf } from "../../../harness/questions/scope.ts";
import { withRunner } from "../../../harness/runner/runner.ts";
import { literal } from "../../../harness/text/blocks.ts";
import { citationText, counted } from "../../../harness/text/figures.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { fromJsonSchema } from "../../../pipeline/records/json-schema.ts";
import { summarizeDocuments } from "../../../service/ask/summarize.ts";
import type { EngineFlags } from "../options.ts";
import { progress, show, warn } from "../terminal.ts";

export async function summarize(paths: string[], flags: EngineFlags & { schema?: string }): Promise<number> {
  const workspace = openWorkspace(process.cwd());
  const scope = await scopeOf(workspace, paths);
  const fields = flags.schema ? fromJsonSchema(readJson(resolve(flags.schema), z.unknown()), flags.schema) : null;
  const made = await withRunner(workspace, { ...flags, warn, extracts: false }, (runner) =>
    summarizeDocuments(runner, scope, fields, progress("reading")),
  );
  if (made.unsupported)
    warn(`Left out, since a quote or a number did not hold: ${counted(made.unsupported, "point")}.`);
  const points = made.points.flatMap(({ field, text, citations }) => [
    { paragraph: literal(field ? `${field}: ${text}` : text) },
    { list: citations.map(citationText) },
  ]);
  show(flags.json, made, [
    ...points,
    { paragraph: `${points.length ? "" : "Nothing was found to say. "}Engine ${made.engine}.` },
  ]);
  return made.unread ? 1 : 0;
}
