import { isRightAnswer } from "../../evaluators/questions/answers.ts";
import { inSplit } from "../../harness/datasets/dataset.ts";
import { corpusOf } from "../../harness/runs/evaluate-questions.ts";
import { own } from "../../pipeline/base/own.ts";
import { answerWeights } from "../../pipeline/engines/layout/answer.ts";
import { answerCandidates } from "../../pipeline/engines/layout/answer-candidates.ts";
import type { Example } from "../learner/examples.ts";
import { CUE_PRICES, fitCues } from "../learner/fit-cues.ts";
import type { Proposer } from "../search/round.ts";
import { promptWith } from "../search/search.ts";
import { bestCues, withChangedCues } from "./learned-cues.ts";

/** The same learner as for fields, on the cells, figures and sentences that the layout engine answers with. */
export const proposeAnswerCues: Proposer = async (search, round) => {
  const { runner, dataset } = search;
  const prompt = await promptWith(search, "answer", round.kept);
  const { ask, index, locale } = await corpusOf(runner, dataset, prompt, () => {});
  const examples: Example[] = [];
  for (const { question, label, group } of inSplit(dataset, "train")) {
    const asked = await ask(question?.text ?? "", { onCall: () => {} });
    const { table, candidates } = answerCandidates({ ...asked, prompt, locale, rarity: index.rarity });
    const right = candidates.map(({ claim }) => isRightAnswer(String(label.values.answer), claim.text, locale));
    if (right.includes(true)) examples.push({ table, candidates, right, group, corrected: false, weight: 1 });
  }
  if (!examples.length) return [];
  const memorisation = await search.memorisation();
  const options = {
    builtIn: new Map(),
    inherited: answerWeights(prompt),
    admits: (feature: string) => !memorisation.inProse(feature),
    prices: CUE_PRICES,
  };
  const cues = own(prompt.fields, "answer")?.cues ?? [];
  const sets = fitCues(examples, options).map((changed) => withChangedCues(cues, changed, options.builtIn));
  return bestCues(search, round, new Map([["answer", sets]]));
};
