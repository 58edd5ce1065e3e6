import { join } from "node:path";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { loadPrompts } from "../../../harness/prompts/prompt-files.ts";
import { literal } from "../../../harness/text/blocks.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { locateRepository } from "../../../optimizer/github/client.ts";
import { openPublisher } from "../../../optimizer/github/publisher.ts";
import { branchesOf, commit, git, NO_GIT_SETTINGS, pushByHand, shallowClone, withOrigin } from "../../support/git.ts";
import { githubServer } from "../../support/github-server.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const [BRANCH, EXTRACT, SCHEMA] = ["pawl/slips", "prompts/slips/extract.yaml", "prompts/slips/infer-schema.yaml"];
const CREATE = /POST .*pulls$/;
const prompt = (name) => `format: 1\ninstructions: ${name}\n`;

beforeEach(() => {
  for (const [name, value] of Object.entries(NO_GIT_SETTINGS)) vi.stubEnv(name, value);
  return () => vi.unstubAllEnvs();
});

/** A repository on a stand-in GitHub. `night` offers a change from a fresh, shallow, detached clone with no identity. */
async function repository({ folder = "", files = {}, ...server } = {}) {
  const home = scratch({ [join(folder, "pawl.yaml")]: "format: 1\n", ...files });
  const origin = withOrigin(home);
  const github = await githubServer({ origin, ...server });
  const warnings = [];
  async function night(
    name,
    { from = shallowClone(origin, { detached: true }), env = {}, step = "publish", ...rest } = {},
  ) {
    const workspace = openWorkspace(join(from, folder), { ...github.env, ...env });
    const baseline = loadPrompts(workspace, "slips");
    const publisher = await openPublisher(workspace, { name: "slips" }, baseline, (message) => warnings.push(message));
    const change = { candidate: name, verdict: "improved", title: `Offer ${name}`, body: [{ paragraph: name }] };
    return publisher[step]({ ...change, files: { [EXTRACT]: prompt(name) }, ...rest });
  }
  const tip = (branch = BRANCH) => git(origin, "rev-parse", branch);
  const subjects = (branch = BRANCH) => git(origin, "log", "--format=%s", `main..${branch}`).split("\n");
  const changed = (branch = BRANCH) => git(origin, "diff", "--name-only", `main...${branch}`).split("\n");
  return { home, origin, github, warnings, night, tip, subjects, changed };
}

describe("one pull request", () => {
  test("it commits only the new prompts, and leaves the user's tree, index and branches alone", async () => {
    const files = { "prompts/slips/plan-tables.yaml": "\ufeffformat: 1\r\n" };
    const { home, github, night, changed } = await repository({ files });
    commit(home, { "unpushed.txt": "mine" });
    writeFiles(home, { "staged.txt": "mine", "loose.txt": "mine" });
    git(home, "add", "staged.txt");
    const state = () => [git(home, "status", "--porcelain", "--branch"), git(home, "show-ref", "--heads")];
    const before = state();
    expect(await night("a", { from: home })).toEqual({
      changed: [EXTRACT],
      pullRequest: github.pulls[0].html_url,
      note: null,
    });
    expect(changed()).toEqual([EXTRACT]);
    expect(state()).toEqual(before);
  });

  test("it is left alone by the same change, and updated in place by another", async () => {
    const { origin, github, night, tip, subjects } = await repository();
    await night("a");
    const first = tip();
    pushByHand(origin, "main", { "notes.txt": "moved on" });
    await night("a");
    expect(tip()).toBe(first);
    expect(github.requests.filter(({ method }) => method === "PATCH")).toEqual([]);
    await night("b");
    expect(github.pulls).toMatchObject([
      { title: "Offer b", body: expect.stringContaining("candidate=b"), draft: false },
    ]);
    expect(subjects()).toEqual(["Offer b"]);
    expect(git(origin, "log", "-1", "--format=%an %P", BRANCH)).toBe(`github-actions[bot] ${tip("main")}`);
  });

  test("a change that was closed unmerged is not offered again, even after another", async () => {
    const { origin, github, night } = await repository();
    await night("a");
    github.close(1);
    git(origin, "branch", "-D", BRANCH);
    await night("b");
    expect(await night("a")).toMatchObject({ pullRequest: null, note: expect.stringMatching(/closed unmerged.*\/1,/) });
    expect(github.pulls.map(({ title, state }) => `${title} ${state}`)).toEqual(["Offer a closed", "Offer b open"]);
  });

  test("after a squash merge, the next change gets a new one on the new base", async () => {
    const { github, night, subjects } = await repository();
    await night("a");
    github.merge(1, { squash: true });
    expect((await night("b")).pullRequest).toMatch(/\/2$/);
    expect(subjects()).toEqual(["Offer b"]);
  });

  test("it works in a subfolder on GitHub Enterprise, and its draft follows the verdict", async () => {
    const { github, night, changed } = await repository({ folder: "team/my papers", enterprise: true });
    await night("a", { verdict: "unproven" });
    expect(changed()).toEqual([`team/my papers/${EXTRACT}`]);
    expect(github.pulls[0].draft).toBe(true);
    await night("b");
    expect(github.pulls[0].draft).toBe(false);
    expect((await night("c", { verdict: "unproven" })).note).toContain("an unproven one does not replace");
    await night("b", { verdict: "unproven" });
    expect(github.pulls).toMatchObject([{ title: "Offer b", draft: true }]);
  });

  test("prompts that differ from the base's are refused before any search", async () => {
    const { home, night } = await repository();
    writeFiles(home, { [EXTRACT]: prompt("local") });
    await expect(night("a", { from: home })).rejects.toThrow("extract prompt of slips differs here from origin/main");
  });

  test("a comment that only the base's prompt has is not taken back", async () => {
    const { home, origin, night } = await repository({ files: { [EXTRACT]: prompt("old") } });
    pushByHand(origin, "main", { [EXTRACT]: `# Keep this.\n${prompt("old")}` });
    await expect(night("a", { from: home })).rejects.toThrow("Push or pull first");
  });
});

describe("what an open one says", () => {
  test("a refusal of the very change that it offers turns it into a draft, and one of another change does not", async () => {
    const { github, night, tip } = await repository();
    await night("a");
    const pushed = tip();
    expect(await night("b", { step: "retract", verdict: "rejected" })).toBeNull();
    expect(github.pulls).toMatchObject([{ title: "Offer a", draft: false }]);
    const note = await night("a", { step: "retract", verdict: "rejected", title: "Rejected" });
    expect(note).toContain("now says that it is rejected");
    expect(github.pulls).toMatchObject([{ title: "Rejected", draft: true }]);
    await night("a");
    expect(github.pulls).toMatchObject([{ title: "Offer a", draft: false }]);
    expect(tip()).toBe(pushed);
  });

  test("where the push went through and the update did not, it warns until the next run has finished", async () => {
    const { github, night, subjects } = await repository();
    await night("a");
    let patches = 0;
    github.refuse("noPermission", { on: { test: (request) => request.startsWith("PATCH") && ++patches === 2 } });
    await expect(night("b")).rejects.toThrow('"pull-requests: write"');
    expect(subjects()).toEqual(["Offer b"]);
    expect(github.pulls[0].body).toContain("the figures may not be those of the diff");
    await night("b");
    expect(github.pulls[0].title).toBe("Offer b");
    expect(github.pulls[0].body).not.toContain("replacing");
  });

  test("a person's text around Pawl's stays, and their title does until the change is another", async () => {
    const { github, night } = await repository();
    await night("a");
    const [pull] = github.pulls;
    Object.assign(pull, { title: "Mine", body: `Above.\n${pull.body}\nBelow.` });
    await night("a", { body: [{ paragraph: "Newer figures" }] });
    expect(pull).toMatchObject({ title: "Mine", body: expect.stringMatching(/^Above.*Newer figures.*Below.$/s) });
    await night("b");
    expect(pull).toMatchObject({ title: "Offer b", body: expect.stringMatching(/^Above.*candidate=b.*Below.$/s) });
    expect(pull.body).not.toContain("Newer figures");
  });

  test.each([
    [{}, false],
    [{ "datasets/other/labels.csv": "file\n" }, false],
    [{ "datasets/slips/labels.csv": "file\n" }, true],
    [{ "pawl.yaml": "concurrency: 2\n" }, true],
  ])("with the local edits %j, that its figures are not the base's: %s", async (edits, warns) => {
    const { home, github, night } = await repository();
    writeFiles(home, edits);
    await night("a", { from: home });
    expect(github.pulls[0].body.includes("differ from those on the base")).toBe(warns);
  });
});

describe("a person's commits", () => {
  test("a new change goes on top of an added one, taking back what only the old change had", async () => {
    const { origin, night, tip, subjects, changed } = await repository();
    await night("a", { files: { [EXTRACT]: prompt("a"), [SCHEMA]: prompt("a") } });
    pushByHand(origin, BRANCH, { "notes.txt": "mine" });
    await night("b");
    expect(subjects()).toEqual(["Offer b", "Edit by hand", "Offer a"]);
    expect(changed()).toEqual(["notes.txt", EXTRACT]);
    const settled = tip();
    await night("b");
    expect(tip()).toBe(settled);
  });

  test.each([
    ["amended", (origin) => pushByHand(origin, BRANCH, { "notes.txt": "mine" }, { amend: true })],
    [
      "reworded",
      (origin) => {
        const message = `Checked by hand\n\n${git(origin, "log", "-1", "--format=%B", BRANCH)}`;
        const reworded = git(origin, "commit-tree", `${BRANCH}^{tree}`, "-p", "main", "-m", message);
        git(origin, "branch", "--force", BRANCH, reworded);
        return reworded;
      },
    ],
  ])("Pawl's own commit is theirs once they have %s it", async (_, rewrite) => {
    const { origin, night, tip } = await repository();
    await night("a");
    const theirs = rewrite(origin);
    await night("b");
    expect(tip(`${BRANCH}^`)).toBe(theirs);
  });

  test("edited prompts stop the updates, and outlive the pull request", async () => {
    const { origin, github, night, tip, subjects } = await repository();
    await night("a");
    const theirs = pushByHand(origin, BRANCH, { [EXTRACT]: prompt("mine") }, { amend: true });
    expect((await night("b")).note).toContain("Someone has edited the prompts");
    expect(github.pulls[0].title).toBe("Offer a");
    github.close(1);
    await night("b");
    expect(tip()).toBe(theirs);
    expect(subjects(`${BRANCH}.2`)).toEqual(["Offer b"]);
  });

  test("their own branch of the same name is passed over, and its deletion opens no second pull request", async () => {
    const { origin, github, night } = await repository();
    pushByHand(origin, BRANCH, { "notes.txt": "mine" });
    await night("a");
    git(origin, "branch", "-D", BRANCH);
    await night("b");
    expect(github.pulls).toMatchObject([{ title: "Offer b", head: { ref: `${BRANCH}.2` } }]);
  });
});

describe("when GitHub refuses", () => {
  test.each([
    ["actionsMayNotCreate", '"Allow GitHub Actions to create and approve pull requests"'],
    ["noPermission", '"pull-requests: write"'],
  ])("%s names the setting, and the next run finishes what was pushed", async (kind, setting) => {
    const { github, night, tip } = await repository();
    github.refuse(kind, { on: CREATE });
    await expect(night("a")).rejects.toThrow(setting);
    const pushed = tip();
    await night("a");
    expect([github.pulls.length, tip()]).toEqual([1, pushed]);
  });

  test("a request that went through before it failed opens no second pull request", async () => {
    const { github, night } = await repository();
    github.refuse("outage", { on: CREATE, goesThrough: true });
    expect((await night("a")).pullRequest).toMatch(/\/1$/);
    expect(github.pulls).toHaveLength(1);
  });

  test.each(["primaryLimit", "secondaryLimit", "bareLimit"])("a %s is waited for", async (kind) => {
    const { github, night, warnings } = await repository();
    github.refuse(kind, { on: /GET .*pulls/, status: kind === "secondaryLimit" ? 403 : 429 });
    await night("a");
    expect(warnings).toEqual([expect.stringMatching(/rate limit is reached. Waiting [12] s/)]);
    expect(github.pulls).toHaveLength(1);
  });

  test("a limit that lasts for hours ends the run, with no further request", async () => {
    const { github, night } = await repository();
    github.refuse("primaryLimit", { seconds: 9000 });
    await expect(night("a")).rejects.toThrow("Run again when the limit has lifted");
    expect(github.requests).toHaveLength(1);
  });

  test("without drafts an unproven change is an ordinary pull request, and a long body is cut with a note", async () => {
    const { github, night } = await repository({ drafts: false });
    const rows = Array.from({ length: 5000 }, (_, index) => [literal(`a rather long field name ${index}`)]);
    await night("a", { verdict: "unproven", body: [{ header: ["field"], rows }, { paragraph: "The end." }] });
    expect(github.pulls[0].draft).toBe(false);
    expect(github.pulls[0].body).toMatch(
      /The end\.\s+\(This is cut short.*\s+<!-- pawl candidate=a verdict=unproven -->$/,
    );
  });

  test("a missing or wrong token, or a wrong repository, is named before anything is pushed", async () => {
    const { origin, night } = await repository();
    await expect(night("a", { env: { GITHUB_TOKEN: "" } })).rejects.toThrow("GITHUB_TOKEN is not set");
    await expect(night("a", { env: { GITHUB_TOKEN: "stale" } })).rejects.toThrow("Check GITHUB_TOKEN");
    await expect(night("a", { env: { GITHUB_REPOSITORY: "acme/other" } })).rejects.toThrow("can see acme/other");
    expect(branchesOf(origin)).toEqual(["main"]);
  });

  test("a refused push names the permission, or the branch that is in the way", async () => {
    const { origin, night } = await repository();
    git(origin, "config", "receive.hideRefs", "refs/heads/pawl");
    await expect(night("a")).rejects.toThrow('set "contents: write"');
    git(origin, "config", "--unset", "receive.hideRefs");
    git(origin, "branch", "pawl", "main");
    await expect(night("a")).rejects.toThrow("Rename or delete the branch pawl");
  });
});

test("the repository is read from origin, but an API is never guessed on another host", () => {
  const repo = { owner: "acme", repo: "papers" };
  for (const origin of ["git@github.com:acme/papers.git\n", "https://x:y@github.com/acme/papers/"])
    expect(locateRepository({}, origin)).toEqual({ repo, baseUrl: "https://api.github.com" });
  const elsewhere = "ssh://git@git.example:2222/acme/papers.git";
  expect(() => locateRepository({}, elsewhere)).toThrow("Set GITHUB_API_URL: to https://git.example/api/v3");
  const env = { GITHUB_API_URL: "https://git.example/api/v3/" };
  expect(locateRepository(env, elsewhere)).toEqual({ repo, baseUrl: "https://git.example/api/v3" });
});
