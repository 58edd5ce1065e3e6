import { datasetNames, findDataset } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { openDataset } from "../../harness/datasets/open-dataset.ts";
import { listFiles } from "../../harness/files/files.ts";
import { itemsIn } from "../../harness/store/reviews.ts";
import type { Store } from "../../harness/store/store.ts";
import { counted } from "../../harness/text/figures.ts";
import { shellWord } from "../../harness/text/shell.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { statePath } from "../../harness/workspace/workspace.ts";
import { FEWEST_LABELS, hasEnoughLabels } from "../../optimizer/search/few-labels.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { settleView } from "./settle.ts";
/** What would help most now. */
export interface NextStep {
  title: string;
  text: string;
  command?: string;
  view?: "review";
}

async function labelledDatasets(workspace: Workspace): Promise<Dataset[]> {
  const open = async (name: string) => openDataset(workspace, findDataset(workspace, name));
  const orNone = (error: unknown) => (error instanceof SetupError ? [] : Promise.reject(error));
  return (await Promise.all(datasetNames(workspace).map((name) => open(name).catch(orNone)))).flat();
}

export async function nextStep(workspace: Workspace, store: Store): Promise<NextStep | null> {
  const waiting = await itemsIn(store, "waiting");
  const drafts = waiting.filter(({ kind }) => kind === "draft").length;
  if (drafts)
    return {
      title: `Label ${counted(drafts, "document")}`,
      text: "Each has a draft for you to correct.",
      view: "review",
    };
  if (waiting.length)
    return { title: `Review ${counted(waiting.length, "item")}`, text: "Pawl is unsure of these.", view: "review" };
  const names = datasetNames(workspace);
  if (!names.length) {
    const command = "pawl dataset new NAME --from FOLDER --fields number:id,vendor,total:money";
    return {
      title: "Start with a folder of documents",
      text: "Name the fields that you want, and Pawl drafts a label for each document.",
      command,
    };
  }
  const unsettled = names.find((name) => settleView(workspace, name)?.verdict === "unproven");
  if (unsettled)
    return {
      title: `Settle the change to ${unsettled}`,
      text: "It scored better, but on too few labels to be sure.",
      command: `pawl settle ${shellWord(unsettled)} --from FOLDER`,
    };
  // Labels are read only where nothing else has been done yet, since that takes time.
  if (listFiles(statePath(workspace, "improvements")).length) return null;
  const datasets = await labelledDatasets(workspace);
  if (datasets.length < names.length)
    return { title: "Mend a dataset", text: "Its fields or labels cannot be read.", command: "pawl check" };
  const ready = datasets.find(hasEnoughLabels);
  if (ready)
    return {
      title: `Improve the prompts of ${ready.name}`,
      text: `It has ${counted(ready.documents.length, "label")}.`,
      command: `pawl improve ${shellWord(ready.name)}`,
    };
  const name = names[0] ?? "";
  return {
    title: `Label more of ${name}`,
    text: `A search needs ${FEWEST_LABELS} labels.`,
    command: `pawl dataset new ${shellWord(name)} --from FOLDER`,
  };
}
