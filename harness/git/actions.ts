import { appendFileSync, existsSync, statSync } from "node:fs";
import { z } from "zod";
import { readJson } from "../files/json-files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { currentBranch, gitIn } from "./repository.ts";

const eventSchema = z.object({
  repository: z.object({ default_branch: z.string().optional() }).optional(),
  pull_request: z
    .object({
      number: z.number(),
      head: z.object({ sha: z.string(), repo: z.object({ full_name: z.string() }).nullish() }).optional(),
      base: z.object({ ref: z.string(), sha: z.string().regex(/^[0-9a-f]{40,64}$/) }),
    })
    .optional(),
});

export type PullRequestEvent = NonNullable<z.infer<typeof eventSchema>["pull_request"]>;

/** GitHub refuses a step's summary above 1 MiB. */
const SUMMARY_LIMIT = 1_000_000;

/** What started this job on GitHub Actions; nothing elsewhere. */
export function actionsEvent({ env }: Workspace): z.infer<typeof eventSchema> {
  return env.GITHUB_EVENT_PATH && existsSync(env.GITHUB_EVENT_PATH) ? readJson(env.GITHUB_EVENT_PATH, eventSchema) : {};
}

export function addToJobSummary({ env }: Workspace, markdown: string): void {
  const path = env.GITHUB_STEP_SUMMARY;
  if (!path) return;
  const fits = (statSync(path, { throwIfNoEntry: false })?.size ?? 0) + Buffer.byteLength(markdown) < SUMMARY_LIMIT;
  appendFileSync(path, fits ? `${markdown}\n\n` : "The rest is too long for a job summary. See the job's log.\n\n");
}

/** As the event or origin says; else the current branch. Null outside git. */
export async function defaultBranch(workspace: Workspace): Promise<string | null> {
  const named = actionsEvent(workspace).repository?.default_branch;
  if (named) return named;
  const head = await gitIn(workspace.root)
    .raw(["symbolic-ref", "--quiet", "refs/remotes/origin/HEAD"])
    .catch(() => "");
  return head.trim().replace("refs/remotes/origin/", "") || currentBranch(workspace);
}
