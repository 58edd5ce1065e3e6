import { z } from "zod";
import type { Answered, QuestionSetup } from "../../pipeline/ask/graph.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { ModelError, SetupError } from "../../pipeline/base/errors.ts";
import type { Call } from "../../pipeline/base/usage.ts";
import { engineFor } from "../../pipeline/engines/engine.ts";
import type { Prompt } from "../../pipeline/prompts/prompt.ts";
import type { Fact } from "../../pipeline/retrieval/router.ts";
import { searchIndex } from "../../pipeline/retrieval/search.ts";
import { fillerOf } from "../../pipeline/retrieval/words.ts";
import type { Definition } from "../datasets/definition.ts";
import type { Runner } from "../runner/runner.ts";
import type { Indexed } from "./index-documents.ts";
import { governingDatasets, localeOf } from "./scope.ts";

const TEXTS_AT_ONCE = 64;
const EMBEDDED_CHARACTERS = 6000;
const vectorsSchema = z.object({ vectors: z.array(z.array(z.number())) });

/** Documents that are ready to be asked. */
export interface Corpus extends Pick<QuestionSetup, "index" | "locale"> {
  ask(question: string, options: { facts?: Fact[]; repeat?: number; onCall(call: Call): void }): Promise<Answered>;
}

function embedder(runner: Runner, datasets: readonly Definition[], onCall: (call: Call) => void) {
  const name = runner.workspace.settings.ask.embeddingModel;
  const model = name && runner.modelFor(name, "embeddings", datasets, "embeddings");
  if (!model) return null;
  return async (texts: string[], document: string | null) => {
    const vectors: number[][] = [];
    for (let start = 0; start < texts.length; start += TEXTS_AT_ONCE) {
      const parts = texts
        .slice(start, start + TEXTS_AT_ONCE)
        .map((text) => ({ type: "text" as const, text: text.slice(0, EMBEDDED_CHARACTERS) }));
      const embedded = await model
        .ask({
          purpose: "embed",
          system: "",
          parts,
          say: model.wordingFor(),
          reply: vectorsSchema,
          document,
          feedback: [],
          repeat: 0,
          onCall,
        })
        .catch((cause) => {
          throw cause instanceof ModelError
            ? new SetupError(
                `The embedding model ${name} failed: ${cause.message} Run again, or unset ask.embeddingModel.`,
              )
            : cause;
        });
      vectors.push(...embedded.vectors);
    }
    return vectors;
  };
}

export async function openCorpus(
  runner: Runner,
  documents: readonly Indexed[],
  dataset: Definition | null,
  prompt: Prompt,
  onCall: (call: Call) => void,
): Promise<Corpus> {
  const datasets = governingDatasets(runner.workspace, dataset);
  const { engine, callbacks } = runner.setupFor(datasets);
  const embed = embedder(runner, datasets, onCall);
  const embedPassages = ({ passages, sha256 }: Indexed) =>
    embed?.(
      passages.map(({ section, text }) => `${section}\n${text}`.trim()),
      sha256,
    ) ?? Promise.resolve([]);
  const embeddings = embed ? (await mapToEnd(documents, embedPassages, runner.width)).flat() : undefined;
  const index = searchIndex(
    documents.flatMap(({ passages }) => passages),
    fillerOf(prompt),
    embeddings,
  );
  const locale = localeOf(runner.workspace, dataset);
  const { answerQuestion } = await import("../../pipeline/ask/graph.ts");
  const embedQuestion = embed ? async (question: string) => (await embed([question], null))[0] ?? [] : undefined;
  return {
    index,
    locale,
    ask: async (question, { facts = [], repeat = 0, ...options }) =>
      answerQuestion(
        { engine: engineFor(engine, prompt), index, embed: embedQuestion, prompt, locale, repeat, ...options },
        question,
        facts,
        await callbacks?.(),
      ),
  };
}
