import { isDeepStrictEqual } from "node:util";
import { EPSILON } from "../../evaluators/summary/comparison.ts";
import { own } from "../../pipeline/base/own.ts";
import { type Prompt, promptHash } from "../../pipeline/prompts/prompt.ts";
import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import { bestOf, type Candidate, devScore, fieldScore, type Proposal, poolOf } from "../search/candidate.ts";
import { withGuides, withOwnGuides } from "../search/own-guides.ts";
import type { Proposer } from "../search/search.ts";

interface Merged {
  content: Prompt;
  sources: Candidate[];
}

/** Each field takes its guide from the candidate that scores best on that field, and of equals the shorter guide. */
function mergeByFieldScores(pool: Candidate[], best: Candidate, fields: Fields): Merged {
  const versions = pool.map((candidate) => ({ candidate, guides: withOwnGuides(candidate.content, fields).fields }));
  const picks = leavesOf(fields).map(({ name }) => {
    const options = versions.map(({ candidate, guides }) => ({
      candidate,
      guide: own(guides, name) ?? {},
      score: fieldScore(candidate, name),
    }));
    const size = ({ guide }: (typeof options)[number]) => JSON.stringify(guide).length;
    return {
      name,
      ...options.reduce((a, b) =>
        b.score > a.score + EPSILON || (b.score > a.score - EPSILON && size(b) < size(a)) ? b : a,
      ),
    };
  });
  return {
    content: withGuides(
      withOwnGuides(best.content, fields),
      picks.map(({ name, guide }) => [name, guide]),
    ),
    sources: [best, ...picks.map(({ candidate }) => candidate)],
  };
}

/** Where there are no scores by field: the best candidate, with the guides that other winners changed and it did not. */
function mergeByChanges([baseline, ...others]: [Candidate, ...Candidate[]], best: Candidate): Merged {
  const merged: Merged = { content: best.content, sources: [best] };
  const same = (a: Prompt, b: Prompt, name: string) => isDeepStrictEqual(own(a.fields, name), own(b.fields, name));
  for (const other of others.filter((candidate) => devScore(candidate) > devScore(baseline) + EPSILON)) {
    const names = Object.keys({ ...baseline.content.fields, ...other.content.fields });
    const taken = names.filter(
      (name) => same(merged.content, baseline.content, name) && !same(other.content, baseline.content, name),
    );
    merged.content = withGuides(
      merged.content,
      taken.map((name) => [name, own(other.content.fields, name) ?? {}]),
    );
    if (taken.length) merged.sources.push(other);
  }
  return merged;
}

export const proposeMerges: Proposer = async ({ dataset: { fields }, prompts }, round) =>
  prompts.flatMap((prompt): Proposal[] => {
    const pool = poolOf(round.pool, prompt);
    const best = bestOf(pool, fields);
    const { content, sources } =
      prompt === "extract" ? mergeByFieldScores(pool, best, fields) : mergeByChanges(pool, best);
    const comparable = (other: Prompt) => promptHash(prompt === "extract" ? withOwnGuides(other, fields) : other);
    if (pool.some((candidate) => comparable(candidate.content) === promptHash(content))) return [];
    return [
      {
        prompt,
        content,
        proposer: "merge",
        parents: [...new Set(sources.map(({ id }) => id))],
        change: "Take each field's guide from the candidate that does best with it on dev.",
        trial: [],
      },
    ];
  });
