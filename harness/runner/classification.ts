import { join } from "node:path";
import { hashOf } from "../../pipeline/base/hash.ts";
import { once } from "../../pipeline/base/memo.ts";
import type { Classification } from "../../pipeline/graph/setup.ts";
import { type Prompts, promptHash } from "../../pipeline/prompts/prompt.ts";
import { fileInput, type Input } from "../../pipeline/read/input.ts";
import { readAll, stableSample } from "../../pipeline/read/sample.ts";
import { DEFAULT_LOCALE } from "../../pipeline/values/parse.ts";
import { datasetNames, findDataset, inSplit, loadDataset, targetOf } from "../datasets/dataset.ts";
import type { Definition } from "../datasets/definition.ts";
import { listFiles } from "../files/files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Runner } from "./runner.ts";

const SAMPLE_DOCUMENTS = 24;

/** The workspace's datasets that have fields to extract. */
export function extractableDatasets(workspace: Workspace): Definition[] {
  return datasetNames(workspace)
    .map((name) => findDataset(workspace, name))
    .filter(({ fields }) => Object.keys(fields).length);
}

function samplesOf(definition: Definition): Input[] {
  const dataset = loadDataset(definition);
  const folder = join(definition.folder, "documents");
  const all = dataset.documents.length
    ? inSplit(dataset, "train")
    : listFiles(folder).map((file) => fileInput(file, join(folder, file)));
  return stableSample(all, SAMPLE_DOCUMENTS);
}

/** How a batch of unknown documents is sorted into these datasets. */
export function classificationFor(
  runner: Runner,
  datasets: readonly Definition[],
  inputs: readonly Input[],
  promptsFor: (dataset: string) => Prompts,
  locale = runner.workspace.settings.locale ?? DEFAULT_LOCALE,
): Classification {
  const kinds = datasets.map((definition) => ({
    definition,
    prompt: promptsFor(definition.name).extract,
    samples: samplesOf(definition),
  }));
  return {
    inputs,
    locale,
    targets: datasets.map(targetOf),
    key: hashOf(
      kinds.map(({ definition: { name, description, fields }, prompt, samples }) => [
        name,
        description,
        fields,
        promptHash(prompt),
        samples.map(({ file }) => file),
      ]),
    ),
    kinds: once(() =>
      Promise.all(
        kinds.map(async ({ definition: { name, description, locale, fields }, prompt, samples }) => ({
          ...{ name, description, locale, fields, prompt },
          // A model goes by the descriptions.
          samples: runner.engine.name === "openai" ? [] : await readAll(samples, runner.read),
        })),
      ),
    ),
  };
}
