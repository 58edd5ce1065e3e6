import { retry } from "@octokit/plugin-retry";
import { throttling } from "@octokit/plugin-throttling";
import { Octokit } from "@octokit/rest";
import { z } from "zod";
import { MissingSecretError } from "../../harness/connection.ts";
import type { Repository } from "../../harness/git/repository.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { messageOf, SetupError } from "../../pipeline/errors.ts";

export interface GitHub {
  octokit: Octokit;
  repo: { owner: string; repo: string };
}

/** Of a pull request's body or a comment, with room for Pawl's marker. */
export const BODY_LIMIT = 65_000;

const MAX_WAIT_SECONDS = 65 * 60;
const RATE_LIMIT_RETRIES = 3;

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
  const origin = (await repository.run("config", "--get", "remote.origin.url")).trim();
  const [, host, slug] =
    /^(?:(?:https?|ssh):\/\/)?(?:[^@/]+@)?([\w.-]+)(?::\d+)?[:/]([^/]+\/[^/]+?)(?:\.git)?\/?$/.exec(origin) ?? [];
  const [owner, repo] = (env.GITHUB_REPOSITORY ?? slug ?? "").split("/");
  if (!owner || !repo)
    throw new SetupError(
      "The repository on GitHub is not known. Set GITHUB_REPOSITORY to owner/name, or add a remote named origin.",
    );
  const baseUrl =
    env.GITHUB_API_URL ??
    (!host || /(^|\.)github\.com$/.test(host) ? "https://api.github.com" : `https://${host}/api/v3`);
  const onLimit = (seconds: number, _request: unknown, _octokit: unknown, retries: number) => {
    const waits = retries < RATE_LIMIT_RETRIES && seconds <= MAX_WAIT_SECONDS;
    if (waits) warn(`GitHub's rate limit is reached. Waiting ${seconds} s.`);
    return waits;
  };
  const silent = () => {};
  const octokit = new (Octokit.plugin(throttling, retry))({
    auth,
    baseUrl: baseUrl.replace(/\/+$/, ""),
    userAgent: "pawl",
    throttle: { onRateLimit: onLimit, onSecondaryRateLimit: onLimit },
    // Limits are the throttle's to wait for. Retried blindly, they would only be hit again.
    retry: { retries: 2, doNotRetry: [400, 401, 403, 404, 410, 422, 429, 451] },
    log: { debug: silent, info: silent, warn: silent, error: silent },
  });
  return { octokit, repo: { owner, repo } };
}

export function statusOf(error: unknown): number | undefined {
  return z.object({ status: z.number() }).safeParse(error).data?.status;
}

/** Turns GitHub's refusal into a message that names the setting to change. */
export function explain(doing: string, { repo }: GitHub): (error: unknown) => never {
  return (cause) => {
    if (cause instanceof SetupError) throw cause;
    const [status, said] = [
      statusOf(cause),
      messageOf(cause)
        .replace(/ - https?:\S+$/, "")
        .slice(0, 300),
    ];
    let remedy = "Run again: what was pushed is kept, and the next run finishes it.";
    if (/not permitted to create/i.test(said)) {
      remedy =
        'Turn on "Allow GitHub Actions to create and approve pull requests" under Settings > Actions > General, in the organization too.';
    } else if (/rate limit/i.test(said)) remedy = "Run again when the limit has lifted.";
    else if (status === 401) remedy = "Check GITHUB_TOKEN: it is wrong, or has expired.";
    else if (status === 403)
      remedy =
        'Set "pull-requests: write" and "contents: write" under the workflow\'s permissions, or give the token those rights.';
    else if (status === 404)
      remedy = `Check that GITHUB_REPOSITORY and GITHUB_API_URL are right, and that the token can see ${repo.owner}/${repo.repo}.`;
    throw new SetupError(`GitHub would not ${doing} (${status ?? "no answer"}: ${said}). ${remedy}`, { cause });
  };
}
