import { retry } from "@octokit/plugin-retry";
import { throttling } from "@octokit/plugin-throttling";
import { Octokit } from "@octokit/rest";
import { z } from "zod";
import type { Repository } from "../../harness/git/repository.ts";
import { MissingSecretError } from "../../harness/runner/connection.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import type { Environment } from "../../pipeline/base/http.ts";
import { fetchThroughProxy } from "../../pipeline/base/http.ts";

export interface GitHub {
  octokit: Octokit;
  repo: { owner: string; repo: string };
}

/** Of a pull request's body or a comment, with room for Pawl's marker. */
export const BODY_LIMIT = 65_000;

const PUBLIC_API = "https://api.github.com";
const MAX_WAIT_SECONDS = 65 * 60;
const RATE_LIMIT_RETRIES = 3;

const REMOTE = /^(?:(?:https?|ssh):\/\/)?(?:[^@/]+@)?([\w.-]+)(?::\d+)?[:/]([^/]+\/[^/]+?)(?:\.git)?\/?$/;

/** The repository and its API, as the environment says or else as the address of origin does. */
export function locateRepository(env: Environment, origin: string): { repo: GitHub["repo"]; baseUrl: string } {
  const [, host, slug] = REMOTE.exec(origin.trim()) ?? [];
  const [owner, repo] = (env.GITHUB_REPOSITORY ?? slug ?? "").split("/");
  if (!owner || !repo)
    throw new SetupError(
      "The repository on GitHub is not known. Set GITHUB_REPOSITORY to owner/name, or add a remote named origin.",
    );
  // Origin may be another service altogether, and the token must not be sent there on a guess.
  if (!env.GITHUB_API_URL && host && !/(^|\.)github\.com$/i.test(host))
    throw new SetupError(
      `origin is on ${host}. Set GITHUB_API_URL: to https://${host}/api/v3 for GitHub Enterprise Server, or to ${PUBLIC_API} if that name is an alias of github.com.`,
    );
  return { repo: { owner, repo }, baseUrl: (env.GITHUB_API_URL ?? PUBLIC_API).replace(/\/+$/, "") };
}

const limitSchema = z.object({
  status: z.literal([403, 429]),
  response: z.object({ headers: z.record(z.string(), z.unknown()) }),
});

/** The throttle knows a secondary limit only by GitHub's wording. A `retry-after`, or a bare 429, is one too. */
function nameLimits(octokit: Pick<Octokit, "hook">): void {
  octokit.hook.error("request", (error) => {
    const limit = limitSchema.safeParse(error).data;
    const headers = limit?.response.headers ?? {};
    const isLimit = "retry-after" in headers || (limit?.status === 429 && headers["x-ratelimit-remaining"] !== "0");
    if (isLimit && !/secondary rate/i.test(error.message)) error.message = `A secondary rate limit: ${error.message}`;
    throw error;
  });
}

export async function openGitHub(
  { env }: Workspace,
  repository: Repository,
  warn: (message: string) => void,
): Promise<GitHub> {
  const auth = env.GITHUB_TOKEN ?? env.GH_TOKEN;
  if (!auth)
    throw new MissingSecretError(
      "GITHUB_TOKEN is not set. Set it to a token that may write contents and pull requests.",
    );
  const { repo, baseUrl } = locateRepository(env, await repository.run("config", "--get", "remote.origin.url"));
  const onLimit = (seconds: number, _request: unknown, _octokit: unknown, retries: number) => {
    const waits = retries < RATE_LIMIT_RETRIES && seconds <= MAX_WAIT_SECONDS;
    if (waits) warn(`GitHub's rate limit is reached. Waiting ${seconds} s.`);
    return waits;
  };
  const silent = () => {};
  const octokit = new (Octokit.plugin(nameLimits, throttling, retry))({
    auth,
    baseUrl,
    userAgent: "pawl",
    request: { fetch: fetchThroughProxy(env) },
    throttle: { id: baseUrl, onRateLimit: onLimit, onSecondaryRateLimit: onLimit },
    // Limits are the throttle's to wait for. Retried blindly, they would only be hit again.
    retry: { retries: 2, doNotRetry: [400, 401, 403, 404, 410, 422, 429, 451] },
    log: { debug: silent, info: silent, warn: silent, error: silent },
  });
  return { octokit, repo };
}

export function statusOf(error: unknown): number | undefined {
  return z.object({ status: z.number() }).safeParse(error).data?.status;
}

function remedyFor(status: number | undefined, said: string, { owner, repo }: GitHub["repo"]): string {
  if (/not permitted to create/i.test(said))
    return 'Turn on "Allow GitHub Actions to create and approve pull requests" under Settings > Actions > General, in the organization too.';
  if (/rate limit/i.test(said)) return "Run again when the limit has lifted.";
  if (status === 401) return "Check GITHUB_TOKEN: it is wrong, or has expired.";
  if (status === 403)
    return 'Set "pull-requests: write" and "contents: write" under the workflow\'s permissions, or give the token those rights.';
  if (status === 404)
    return `Check that GITHUB_REPOSITORY and GITHUB_API_URL are right, and that the token can see ${owner}/${repo}.`;
  return "Run again: what was pushed is kept, and the next run finishes it.";
}

/** Turns GitHub's refusal into a message that names the setting to change. */
export function explain(doing: string, { repo }: GitHub): (error: unknown) => never {
  return (cause) => {
    if (cause instanceof SetupError) throw cause;
    const status = statusOf(cause);
    const said = messageOf(cause)
      .replace(/ - https?:\S+$/, "")
      .slice(0, 300);
    const remedy = remedyFor(status, said, repo);
    throw new SetupError(`GitHub would not ${doing} (${status ?? "no answer"}: ${said}). ${remedy}`, { cause });
  };
}
