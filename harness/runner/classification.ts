import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { once } from "../../pipeline/base/memo.ts";
import type { Classification } from "../../pipeline/graph/setup.ts";
import { type Prompts, promptHash } from "../../pipeline/prompts/prompt.ts";
import type { Input } from "../../pipeline/read/input.ts";
import { readAll, stableSample } from "../../pipeline/read/sample.ts";
import { DEFAULT_LOCALE } from "../../pipeline/values/parse.ts";
import { datasetNames, findDataset, inSplit, targetOf } from "../datasets/dataset.ts";
import type { Definition } from "../datasets/definition.ts";
import { documentInputs } from "../datasets/document-files.ts";
import { openDataset } from "../datasets/open-dataset.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Runner } from "./runner.ts";

const SAMPLE_DOCUMENTS = 24;

/** The workspace's datasets that have fields to extract. */
export function extractableDatasets(workspace: Workspace): Definition[] {
  return datasetNames(workspace)
    .map((name) => findDataset(workspace, name))
    .filter(({ fields }) => Object.keys(fields).length);
}

async function samplesOf({ workspace, engine }: Runner, definition: Definition): Promise<Input[]> {
  // A model goes by the descriptions.
  if (engine.name === "openai") return [];
  const dataset = await openDataset(workspace, definition);
  const all = dataset.documents.length ? inSplit(dataset, "train") : await documentInputs(workspace, definition);
  return stableSample(all, SAMPLE_DOCUMENTS);
}

/** How a batch of unknown documents is sorted into these datasets. */
export async function classificationFor(
  runner: Runner,
  datasets: readonly Definition[],
  inputs: readonly Input[],
  promptsFor: (dataset: string) => Prompts,
  locale = runner.workspace.settings.locale ?? DEFAULT_LOCALE,
): Promise<Classification> {
  const kindOf = async (definition: Definition) => ({
    definition,
    prompt: promptsFor(definition.name).extract,
    samples: await samplesOf(runner, definition),
  });
  const kinds = await mapToEnd(datasets, kindOf, 1);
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
          samples: await readAll(samples, runner.read),
        })),
      ),
    ),
  };
}
