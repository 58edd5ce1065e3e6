import type { DocumentScore } from "../../../evaluators/summary/document-score.ts";
import type { Improvement } from "../../../optimizer/gate/improvement.ts";
import type { ReportCatalog } from "../../report/contents.ts";
import { PART_SIZE, type Part, partKey } from "../../report/parts.ts";
import type { Catalog } from "../../views/catalog.ts";
import type { DocumentView } from "../../views/document.ts";
import type { PagesView } from "../../views/pages.ts";
import type { RunView } from "../../views/run.ts";
import { unpackScores } from "../../views/score-table.ts";
import { IS_LIVE } from "../base/site.ts";
import { reportFile } from "./report-files.ts";
import { getJson, request } from "./server.ts";

export interface LoadedRun {
  scores: DocumentScore[];
  prompts: RunView["prompts"];
}

/** Where a document's pages come from. */
export interface PageSource {
  key: string;
  pages(): Promise<PagesView>;
  picture?(page: number): Promise<Blob>;
}

const KEPT = 6;

/** Keeps the latest few of what never changes. A failure is not kept. */
function keeping<T>(load: (key: string) => Promise<T>): (key: string) => Promise<T> {
  const kept = new Map<string, Promise<T>>();
  return (key) => {
    const promise = kept.get(key) ?? load(key);
    kept.delete(key);
    kept.set(key, promise);
    for (const oldest of [...kept.keys()].slice(0, -KEPT)) kept.delete(oldest);
    promise.catch(() => kept.delete(key));
    return promise;
  };
}

const stored = <T>(key: string) => (IS_LIVE ? getJson<T>(`ui/${key}`) : reportFile<T>(key));
const reportCatalog = keeping(reportFile<ReportCatalog>);
const reportPart = keeping(reportFile<Part>);

export const loadCatalog = (): Promise<Catalog> => (IS_LIVE ? stored("catalog") : reportCatalog("catalog"));

export const loadSearch = keeping((id) => stored<Improvement>(`searches/${id}`));

export const loadRun = keeping(async (id): Promise<LoadedRun> => {
  const { scores, prompts } = await stored<RunView>(`runs/${id}`);
  return { scores: unpackScores(scores), prompts };
});

export function servedPages(owner: string, query = ""): PageSource {
  return {
    key: owner + query,
    pages: () => getJson(`ui/${owner}/pages${query}`),
    picture: async (page) => (await request(`ui/${owner}/pages/${page}${query}`)).blob(),
  };
}

/** Null where the run's values are not here. */
export async function loadDocument(
  run: string,
  file: string,
): Promise<{ document: DocumentView; pages: PageSource } | null> {
  const query = `?${new URLSearchParams({ file })}`;
  if (IS_LIVE) {
    const document = await getJson<DocumentView | null>(`ui/runs/${run}/document${query}`);
    return document && { document, pages: servedPages(`runs/${run}`, query) };
  }
  if (!(await reportCatalog("catalog")).withValues.includes(run)) return null;
  const position = (await loadRun(run)).scores.findIndex((one) => one.file === file);
  const entry = position < 0 ? null : (await reportPart(partKey(run, position)))[position % PART_SIZE];
  return entry ? { document: entry.document, pages: { key: run + query, pages: async () => entry.pages } } : null;
}
