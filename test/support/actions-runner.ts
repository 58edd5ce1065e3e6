import { execFile } from "node:child_process";
import { chmodSync, cpSync, existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { parse } from "yaml";
import { pawl } from "./cli.ts";
import { git, shallowClone } from "./git.ts";
import { scratch } from "./scratch.ts";

/** `npm ci` has nothing to install here, and `npm exec` hands the command to `commandServer`. */
const NPM = `#!${process.execPath}
const args = process.argv.slice(2);
if (args.join(" ") === "ci") process.exit(0);
if (args.splice(0, 4).join(" ") !== "exec --no -- pawl") process.exit(99);
require("node:http")
  .request(process.env.TEST_COMMANDS, { method: "POST" }, async (reply) => {
    const { code, stdout, stderr } = await require("node:stream/consumers").json(reply);
    process.stdout.write(stdout);
    process.stderr.write(stderr);
    process.exitCode = code;
  })
  .end(JSON.stringify([process.cwd(), args, process.env]));
`;

/** Runs the built command for a workflow's steps, which spares each of them its start-up. */
async function commandServer() {
  const server = createServer(async (request, response) =>
    response.end(JSON.stringify(await pawl(...(await json(request))))),
  );
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

function bash(script, cwd, env) {
  return new Promise((resolve) => {
    execFile("bash", ["-e", "-c", script], { cwd, env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, log: stdout + stderr }),
    );
  });
}

/** Fills in expressions. One that is not known throws, so that a workflow cannot drift away from its test. */
function filled(value, context) {
  if (typeof value === "object")
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, filled(inner, context)]));
  return String(value).replace(/\$\{\{ (.+?) \}\}/g, (_, name) => {
    if (/^(secrets|vars)\./.test(name)) return "";
    if (!(name in context)) throw new Error(`The workflow uses an unknown expression: ${name}`);
    return context[name];
  });
}

/** Plays the workflow files that are committed on origin, each job in a fresh shallow clone. */
export async function actionsRunner(origin, github) {
  const commands = await commandServer();
  const tools = scratch({ npm: NPM });
  chmodSync(join(tools, "npm"), 0o755);
  const { GITHUB_TOKEN, ...service } = github.env;
  const cache = scratch();
  let runs = 0;

  function useAction(uses, inputs, checkout, artifacts) {
    const path = join(checkout, inputs.path ?? "");
    const copy = (from, to) => existsSync(from) && cpSync(from, to, { recursive: true });
    const actions = {
      checkout() {},
      "setup-node"() {},
      "cache/restore": () => copy(cache, path),
      "cache/save": () => copy(path, cache),
      "upload-artifact": () => existsSync(path) && artifacts.set(inputs.name, path),
      "download-artifact"() {
        for (const [name, from] of artifacts) if (name.startsWith(inputs.pattern.replace("*", ""))) copy(from, path);
      },
    };
    actions[/^actions\/(.+)@/.exec(uses)[1]]();
  }

  return async function play(file, { ref = "main", event = {}, accept = false, shards = 1 } = {}) {
    const workflow = parse(git(origin, "show", `main:.github/workflows/${file}`));
    const payload = JSON.stringify({ repository: { default_branch: "main" }, ...event });
    const temp = scratch({ "event.json": payload, "summary.md": "" });
    const env = {
      ...{ ...process.env, ...service, ...workflow.env, PATH: tools + delimiter + process.env.PATH },
      ...{ GITHUB_EVENT_PATH: join(temp, "event.json"), GITHUB_STEP_SUMMARY: join(temp, "summary.md") },
      GITHUB_REF_NAME: ref,
      TEST_COMMANDS: commands,
    };
    const result = { failed: [], log: "", artifacts: new Map() };
    runs++;
    for (const job of Object.values(workflow.jobs)) {
      // No repository variable is set here.
      if (/vars\.\w+ == 'true'/.test(job.if ?? "")) continue;
      for (let shard = 1; shard <= (job.strategy ? shards : 1); shard++) {
        const checkout = shallowClone(origin, { ref, detached: true });
        const context = {
          ...{ "env.WORKSPACE": workflow.env.WORKSPACE, "matrix.shard": shard, "strategy.job-total": shards },
          ...{ "github.token": GITHUB_TOKEN, "github.run_id": runs, "github.run_attempt": 1 },
          ...{ "inputs.accept": accept, "!inputs.accept": !accept, "always()": true, "!cancelled()": true },
        };
        for (const step of job.steps) {
          const { if: condition = "true", run, uses, with: inputs = {}, ...rest } = filled(step, context);
          if (condition !== "true" || (result.failed.length && !step.if?.includes("()"))) continue;
          if (uses) useAction(uses, inputs, checkout, result.artifacts);
          if (!run) continue;
          const folder = join(checkout, filled(job.defaults.run["working-directory"], context));
          const { code, log } = await bash(run, folder, { ...env, ...rest.env });
          result.log += log;
          if (code) result.failed.push(`${step.name ?? run}: exit ${code}`);
        }
      }
    }
    return { ...result, summary: readFileSync(env.GITHUB_STEP_SUMMARY, "utf8") };
  };
}

/** The event that GitHub sends for a pull request from a branch of origin. */
export function pullRequestEvent(origin, branch, { number = 7, from = "acme/papers" } = {}) {
  const head = { sha: git(origin, "rev-parse", branch), repo: { full_name: from } };
  return { pull_request: { number, head, base: { ref: "main", sha: git(origin, "merge-base", "main", branch) } } };
}
