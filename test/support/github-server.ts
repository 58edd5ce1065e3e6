import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { branchesOf, git, mergeOnOrigin, NO_GIT_SETTINGS } from "./git.ts";

const TOKEN = "stand-in-token";
const BODY_LIMIT = 65_536;

const answer = (status, body, headers = {}) => ({ status, body, headers });
const invalid = (message) => answer(422, { message: "Validation Failed", errors: [{ code: "custom", message }] });
const NOT_FOUND = answer(404, { message: "Not Found" });

/** GitHub's refusals, for `refuse`. The limits ask for a wait of `seconds`. */
export const REFUSALS = {
  noPermission: () => answer(403, { message: "Resource not accessible by integration" }),
  actionsMayNotCreate: () =>
    answer(403, { message: "GitHub Actions is not permitted to create or approve pull requests." }),
  outage: () => answer(502, { message: "Server Error" }),
  secondaryLimit: ({ seconds = 1, status = 403 }) =>
    answer(status, { message: "You have exceeded a secondary rate limit." }, { "retry-after": `${seconds}` }),
  bareLimit: ({ seconds = 1 }) => answer(429, { message: "Too Many Requests" }, { "retry-after": `${seconds}` }),
  primaryLimit: ({ seconds = 1, status = 403 }) =>
    answer(
      status,
      { message: "API rate limit exceeded." },
      { "x-ratelimit-remaining": "0", "x-ratelimit-reset": `${Math.floor(Date.now() / 1000) + seconds}` },
    ),
};

function paged(items, url) {
  const size = Math.min(100, Number(url.searchParams.get("per_page") ?? 30));
  const page = Number(url.searchParams.get("page") ?? 1);
  const next = new URL(url);
  next.searchParams.set("page", `${page + 1}`);
  const link = page * size < items.length ? { link: `<${next}>; rel="next"` } : {};
  return answer(200, items.slice((page - 1) * size, page * size), link);
}

/**
 * A stand-in for GitHub's API on loopback, closed when the test ends. Give `env` to the command.
 * With `origin`, a bare repository, it checks a pull request's branches and can `merge` one.
 * `enterprise` serves under /api/v3, and `drafts: false` is a plan without draft pull requests.
 */
export async function githubServer({ origin = null, enterprise = false, drafts = true, slug = "acme/papers" } = {}) {
  const [pulls, comments, requests, refusals] = [[], [], [], []];
  const [owner] = slug.split("/");
  const pullNumbered = (number) => pulls.find((pull) => pull.number === Number(number));
  const change = (item, body) => (item ? answer(200, Object.assign(item, body)) : NOT_FOUND);

  function createPull({ title, body, head, base, draft = false }) {
    const ref = head.replace(`${owner}:`, "");
    if (draft && !drafts) return answer(422, { message: "Draft pull requests are not supported in this repository." });
    if (!(origin ? branchesOf(origin) : ["main"]).includes(base)) return invalid("base is invalid");
    if (origin && !branchesOf(origin).includes(ref)) return invalid("head is invalid");
    if (origin && !git(origin, "rev-list", `${base}..${ref}`)) return invalid(`No commits between ${base} and ${ref}`);
    if (pulls.some((pull) => pull.state === "open" && pull.head.ref === ref))
      return invalid(`A pull request already exists for ${owner}:${ref}.`);
    const number = pulls.length + 1;
    const links = { node_id: `PR_${number}`, html_url: `https://github.example/${slug}/pull/${number}` };
    const branches = { head: { ref, repo: { full_name: slug } }, base: { ref: base } };
    pulls.push({ number, title, body, draft, state: "open", merged_at: null, ...links, ...branches });
    return answer(201, pulls.at(-1));
  }

  function listPulls(url) {
    const [state, head] = [url.searchParams.get("state") ?? "open", url.searchParams.get("head") ?? ""];
    const matches = (pull) =>
      ["all", pull.state].includes(state) && (!head.includes(":") || head === `${owner}:${pull.head.ref}`);
    return paged(pulls.filter(matches).reverse(), url);
  }

  function createComment(issue, { body }) {
    comments.push({ id: comments.length + 1, issue, body, user: { login: "github-actions[bot]", type: "Bot" } });
    return answer(201, comments.at(-1));
  }

  function respond(method, url, body) {
    if (method === "POST" && url.pathname === (enterprise ? "/api/graphql" : "/graphql")) {
      const pull = pulls.find(({ node_id }) => node_id === body.variables.id);
      pull.draft = !body.query.includes("markPullRequestReadyForReview");
      return answer(200, { data: {} });
    }
    const root = `${enterprise ? "/api/v3" : ""}/repos/${slug}`;
    if (!url.pathname.startsWith(root)) return NOT_FOUND;
    if (body.body?.length > BODY_LIMIT) return invalid(`body is too long (maximum is ${BODY_LIMIT} characters)`);
    const path = url.pathname.slice(root.length);
    const number = Number(/\d+/.exec(path)?.[0]);
    const routes = {
      "GET ": () => answer(200, { full_name: slug, default_branch: "main", owner: { login: owner } }),
      "GET /pulls": () => listPulls(url),
      "POST /pulls": () => createPull(body),
      "PATCH /pulls/N": () => change(pullNumbered(number), body),
      "GET /issues/N/comments": () =>
        paged(
          comments.filter(({ issue }) => issue === number),
          url,
        ),
      "POST /issues/N/comments": () => createComment(number, body),
      "PATCH /issues/comments/N": () => change(comments[number - 1], body),
    };
    return routes[`${method} ${path.replace(/\d+/, "N")}`]?.() ?? NOT_FOUND;
  }

  function handle({ method, headers }, url, body) {
    if (!headers.authorization?.endsWith(` ${TOKEN}`)) return answer(401, { message: "Bad credentials" });
    const refusal = refusals.find(({ on, times }) => times > 0 && on.test(`${method} ${url.pathname}`));
    if (!refusal) return respond(method, url, body);
    refusal.times--;
    if (refusal.goesThrough) respond(method, url, body);
    return REFUSALS[refusal.kind](refusal);
  }

  const server = createServer(async (request, response) => {
    const url = new URL(request.url, `http://${request.headers.host}`);
    const { status, body, headers } = handle(request, url, JSON.parse((await text(request)) || "{}"));
    requests.push({ method: request.method, path: url.pathname, status, at: Date.now() });
    response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });

  return {
    env: {
      ...NO_GIT_SETTINGS,
      GITHUB_TOKEN: TOKEN,
      GITHUB_REPOSITORY: slug,
      GITHUB_API_URL: `http://127.0.0.1:${server.address().port}${enterprise ? "/api/v3" : ""}`,
    },
    pulls,
    comments,
    requests,
    /** Answers the next requests that match `on`, such as /POST .*pulls/, with one of REFUSALS. */
    refuse(kind, { on = /./, times = 1, ...rest } = {}) {
      refusals.push({ kind, on, times, ...rest });
    },
    close(number) {
      pullNumbered(number).state = "closed";
    },
    merge(number, { squash = false, deleteBranch = false } = {}) {
      const pull = pullNumbered(number);
      mergeOnOrigin(origin, pull.head.ref, { squash });
      if (deleteBranch) git(origin, "branch", "-D", pull.head.ref);
      Object.assign(pull, { state: "closed", merged_at: new Date().toISOString() });
    },
  };
}
