/**
 * For each folder, its parts from the top down. A part may import only from the rows below its own. `*.ts` stands for the
 * folder's loose files. docs/architecture.md says what each part is for.
 */
const LAYERS: Record<string, string[]> = {
  "": ["test", "index.ts", "scripts", "dashboard", "optimizer service", "harness", "evaluators", "pipeline"],
  pipeline: ["graph ask", "engines", "rules tables retrieval", "prompts locate", "records read", "values", "base"],
  "pipeline/graph": ["*.ts", "accounting"],
  "pipeline/engines": ["own openai", "layout", "engine.ts feedback.ts", "requests.ts"],
  "pipeline/engines/layout": ["*.ts", "infer", "features", "structure"],
  "pipeline/engines/openai": ["*.ts", "extract", "client"],
  "pipeline/read": ["*.ts", "pdf office", "ocr text", "page bytes"],
  evaluators: ["summary", "csv", "extraction schema questions", "statistics base"],
  harness: [
    "history reports",
    "runs",
    "questions",
    "runner",
    "langsmith",
    "datasets store",
    "prompts git buckets",
    "workspace",
    "files text",
  ],
  optimizer: ["*.ts", "nodes settle", "github", "gate proposers", "search", "learner"],
  service: ["api", "ask", "jobs audit", "review", "extraction"],
  dashboard: ["web", "report server", "views bundle.ts"],
  "dashboard/web": [
    "main.tsx",
    "app",
    "compare documents extract health optimization overview review settle",
    "parts",
    "data",
    "base styles",
  ],
  scripts: ["demo.ts benchmarks samples model lint library", "cli"],
};

/** All that the evaluators may know of the pipeline. */
const FOR_EVALUATORS = /^pipeline\/(?:records|values|base)\//;

/** The part of a folder that a path is in, and its row, which is -1 if the table does not list it. */
function placeOf(path: string, folder: string, rows: readonly string[]): { part: string; row: number } {
  const [name = "", ...rest] = path.slice(folder ? folder.length + 1 : 0).split("/");
  const rowOf = (part: string) => rows.findIndex((row) => row.split(" ").includes(part));
  const part = rowOf(name) < 0 && !rest.length && rowOf("*.ts") >= 0 ? "*.ts" : name;
  return { part, row: rowOf(part) };
}

/** Why one file may not import another, or null. Both are named from the project's root. */
export function importFault(from: string, to: string): string | null {
  if (from.startsWith("evaluators/") && to.startsWith("pipeline/") && !FOR_EVALUATORS.test(to))
    return "evaluators may import only the pipeline's records, values and base";
  for (const [folder, rows] of Object.entries(LAYERS)) {
    if (folder && ![from, to].every((path) => path.startsWith(`${folder}/`))) continue;
    const [importer, imported] = [placeOf(from, folder, rows), placeOf(to, folder, rows)];
    if (importer.part === imported.part) continue;
    const unlisted = [importer, imported].find(({ row }) => row < 0);
    if (unlisted) return `${unlisted.part} has no place among the layers of ${folder || "the project"}`;
    if (imported.row <= importer.row) return `${imported.part} is not below ${importer.part}`;
  }
  return null;
}
