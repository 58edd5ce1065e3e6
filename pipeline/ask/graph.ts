import type { BaseCallbackHandler } from "@langchain/core/callbacks/base";
import { END, START, StateGraph, StateSchema } from "@langchain/langgraph";
import { z } from "zod";
import { ModelError } from "../base/errors.ts";
import { detached } from "../base/graph-context.ts";
import type { Engine } from "../engines/engine.ts";
import { MAX_REPLIES } from "../engines/feedback.ts";
import type { EngineRequest } from "../engines/requests.ts";
import { citationSchema, claimSchema, verify } from "../retrieval/claims.ts";
import { factSchema, kindOf, PASSAGES_FOR, questionKindSchema, standalone } from "../retrieval/router.ts";
import type { Hit, SearchIndex } from "../retrieval/search.ts";
import { fillerOf, stemsWithout } from "../retrieval/words.ts";

const QuestionState = new StateSchema({
  question: z.string(),
  facts: z.array(factSchema),
  kind: questionKindSchema,
  hits: z.array(z.custom<Hit>()),
  /** The best pages, in order. */
  pages: z.array(z.object({ file: z.string(), page: z.number() })),
  claim: claimSchema.nullable(),
  /** What was wrong with each reply that was refused. */
  feedback: z.array(z.string()),
  /** How many replies had a quote or a number that did not hold. */
  unsupported: z.number(),
  answer: z.string().nullable(),
  citations: z.array(citationSchema),
  /** Why it goes to a person. */
  escalation: z.string().nullable(),
  failure: z.string().nullable(),
});
export type Answered = typeof QuestionState.State;

export interface QuestionSetup extends Omit<EngineRequest, "feedback"> {
  engine: Engine;
  index: SearchIndex;
  embed?(question: string): Promise<number[]>;
}

/** The share of a question's words, by rarity, that the best page must have; or with embeddings, how alike they must be. */
const MIN_COVERAGE = 0.4;
const MIN_SIMILARITY = 0.45;
const MIN_READ_QUALITY = 0.7;

function questionGraph({ engine, index, embed, ...request }: QuestionSetup) {
  const { prompt, locale } = request;

  const route = ({ question, facts }: Answered) => {
    const whole = standalone(question, facts, prompt);
    return { question: whole, kind: kindOf(whole, prompt) };
  };

  const retrieve = async ({ question, kind }: Answered) => {
    const found = index.search(stemsWithout(fillerOf(prompt), question), PASSAGES_FOR[kind], await embed?.(question));
    const isStrong = found.hits.some(
      ({ coverage, similarity }) => coverage >= MIN_COVERAGE || (similarity ?? 0) >= MIN_SIMILARITY,
    );
    return { ...found, escalation: isStrong ? null : "No passage matches the question well enough." };
  };

  const answer = async ({ question, kind, facts, hits, feedback }: Answered): Promise<Partial<Answered>> => {
    try {
      const claim = await engine.answer({ ...request, question, kind, facts, hits, feedback, rarity: index.rarity });
      return { claim, escalation: claim ? null : "The passages do not settle the question." };
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      if (error.kind === "invalid-reply") return { claim: null, feedback: [...feedback, error.message] };
      return { claim: null, failure: error.kind, escalation: `The model gave no answer: ${error.message}` };
    }
  };

  const check = ({ claim, hits, feedback, unsupported }: Answered): Partial<Answered> => {
    const passages = hits.map(({ passage }) => passage);
    const { text = null, citations = [], faults = [] } = claim ? verify(claim, passages, locale) : {};
    if (claim && !faults.length) {
      const isPoor = claim.quotes.some(({ passage }) => (passages[passage - 1]?.quality ?? 0) < MIN_READ_QUALITY);
      return isPoor ? { escalation: "The page that seems to answer it was poorly read." } : { answer: text, citations };
    }
    const refused = claim ? [...feedback, faults.join(" ")] : feedback;
    // Only a model can do better when it is told what was wrong.
    const isLast = refused.length >= MAX_REPLIES || engine.name !== "openai";
    return {
      feedback: refused,
      unsupported: unsupported + Number(claim !== null),
      escalation: isLast ? `No answer could be verified. ${refused.at(-1)}` : null,
    };
  };

  const escalate = ({ hits }: Answered) => ({
    answer: null,
    citations: hits.map(({ passage: { file, page, text } }) => ({ file, page, quote: text })),
  });

  const unlessEscalated = (next: string) => (state: Answered) => (state.escalation ? "escalate" : next);
  return new StateGraph(QuestionState)
    .addNode("route", route)
    .addNode("retrieve", retrieve)
    .addNode("draft", answer)
    .addNode("verify", check)
    .addNode("escalate", escalate)
    .addEdge(START, "route")
    .addEdge("route", "retrieve")
    .addConditionalEdges("retrieve", unlessEscalated("draft"), ["draft", "escalate"])
    .addConditionalEdges("draft", unlessEscalated("verify"), ["verify", "escalate"])
    .addConditionalEdges("verify", (state) => (state.answer === null ? unlessEscalated("draft")(state) : END), [
      "draft",
      "escalate",
      END,
    ])
    .addEdge("escalate", END)
    .compile({ name: "pawl-question" });
}

export function answerQuestion(
  setup: QuestionSetup,
  question: string,
  facts: Answered["facts"],
  callbacks?: BaseCallbackHandler[],
): Promise<Answered> {
  const start: Answered = {
    question,
    facts,
    kind: "lookup",
    hits: [],
    pages: [],
    claim: null,
    feedback: [],
    unsupported: 0,
    answer: null,
    citations: [],
    escalation: null,
    failure: null,
  };
  return detached(() => questionGraph(setup).invoke(start, { callbacks }));
}
