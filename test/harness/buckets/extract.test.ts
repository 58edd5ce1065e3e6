import { existsSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listFiles, safePath } from "../../../harness/files/files.ts";
import { pawl, pawlJson } from "../../support/cli.ts";
import { everythingIn } from "../../support/model-runs.ts";
import { notesWorkspace, recordsIn, SMUDGED_NOTE, WHOLE_NOTE } from "../../support/notes.ts";
import { s3Error, s3Server, withS3 } from "../../support/s3-server.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const INBOX = { "papers/in box/whole.txt": WHOLE_NOTE, "papers/in box/ü+&/smudged.txt": SMUDGED_NOTE };
const extract = (from = "s3://papers/in box", out = "out") => ["extract", from, "--as", "notes", "--out", out];

test.each(["../../x", "a/../../x", "/etc/x", "a//x", "..\\..\\x", "a\0x", `${"é".repeat(200)}/x`])(
  "the name %j becomes a path of its own below its folder",
  (name) => {
    const steps = safePath(name).split("/");
    expect(steps.filter((step) => /^\.*$|[\\\0]/.test(step) || Buffer.byteLength(step) > 250)).toEqual([]);
    expect(safePath(name)).not.toBe(safePath(name.replace("x", "y")));
  },
);

withS3("extract with a bucket", () => {
  test("a second run fetches and sends only what is new, and a review reaches the bucket", async () => {
    const s3 = await s3Server({ ...INBOX, "papers/in box/.DS_Store": "x", "papers/in box2/other.txt": "x" });
    const [home, out] = [notesWorkspace(), "papers/in box/out"];
    const run = () => pawlJson(home, extract(undefined, `s3://${out}`), s3.env);
    expect(await run()).toMatchObject({ out: `s3://${out}`, documents: 2 });
    expect(s3.requests.findLast((line) => line.startsWith("PUT"))).toBe(`PUT /${out}/records.jsonl`);
    s3.transfers();
    expect((await run()).documents).toBe(2);
    expect(s3.transfers()).toEqual([]);

    writeFiles(s3.folder, { "papers/in box/new.txt": "Vendor: Cog\nTotal: 3.00\n", [`${out}/.mine`]: "kept" });
    rmSync(join(s3.folder, "papers/in box/whole.txt"));
    await run();
    expect(s3.transfers().filter((line) => /\.txt/.test(line))).toEqual([
      `DELETE /${out}/documents/whole.txt.json`,
      "GET /papers/in box/new.txt",
      `PUT /${out}/documents/new.txt.json`,
    ]);
    expect(existsSync(join(s3.folder, out, ".mine"))).toBe(true);

    const { id } = recordsIn(s3.folder, out)["ü+&/smudged.txt"];
    await pawlJson(home, ["review", "resolve", id, "--set", "total=7.20", "--by", "reviewer-a"], s3.env);
    expect(recordsIn(s3.folder, out)["ü+&/smudged.txt"]).toMatchObject({ status: "accepted", values: { total: 7.2 } });
  });

  test("an object that has changed is read again, and one can be named alone", async () => {
    const [s3, home] = [await s3Server(INBOX), notesWorkspace()];
    await pawlJson(home, extract(), s3.env);
    writeFiles(s3.folder, { "papers/in box/whole.txt": WHOLE_NOTE.replace("12", "99") });
    await pawlJson(home, extract("s3://papers/in box/whole.txt"), s3.env);
    expect(recordsIn(home)).toEqual({
      "whole.txt": expect.objectContaining({ values: { vendor: "Acme", total: 99.5 } }),
    });
    expect((await pawl(home, ["read", "s3://papers/in box/whole.txt"], s3.env)).stdout).toContain("99.50");
  });

  test("every page of a listing is read, a key cannot climb out, and a missing object fails alone", async () => {
    const [s3, home] = [await s3Server(INBOX), notesWorkspace()];
    const page = (keys, rest) => {
      const contents = keys.map((key) => `<Contents><Key>in box/${key}</Key><Size>9</Size><ETag>"1"</ETag></Contents>`);
      return [200, `<ListBucketResult>${contents.join("")}${rest}</ListBucketResult>`];
    };
    s3.intercept = (line) => {
      if (line.includes("continuation-token")) return page(["../../../climber.txt", "gone.txt"], "");
      if (line.includes("list-type"))
        return page(["whole.txt"], "<IsTruncated>true</IsTruncated><NextContinuationToken>2</NextContinuationToken>");
      return line.includes("climber") ? [200, SMUDGED_NOTE] : undefined;
    };
    expect((await pawl(home, extract(undefined, "a/b/out"), s3.env)).code).toBe(1);
    expect(recordsIn(home, "a/b/out")).toMatchObject({
      "../../../climber.txt": { values: { vendor: "Bolt" } },
      "gone.txt": { status: "failed", problems: [expect.stringContaining("s3://papers/in box/gone.txt is no longer")] },
      "whole.txt": { values: { total: 12.5 } },
    });
    const climbers = readdirSync(home, { recursive: true }).filter((path) => path.includes("climber"));
    expect(climbers).toEqual([expect.stringMatching(/^a\/b\/out\/documents\/(?:_-\w+\/){3}climber.txt.json$/)]);
  });

  test.each([
    ["a wrong secret", { AWS_SECRET_ACCESS_KEY: "wrong-secret-0123456789" }, "the credentials were refused"],
    ["no credentials", { AWS_ACCESS_KEY_ID: "", AWS_SECRET_ACCESS_KEY: "" }, "no AWS credentials were found"],
    ["a bad endpoint", { AWS_ENDPOINT_URL: "localhost" }, "AWS_ENDPOINT_URL is not an address"],
  ])("%s stops the run", async (_, env, message) => {
    const [s3, home] = [await s3Server(INBOX), notesWorkspace()];
    const { code, stderr } = await pawl(home, extract(), { ...s3.env, ...env });
    expect([code, stderr, existsSync(join(home, "out"))]).toEqual([2, expect.stringContaining(message), false]);
    expect(stderr).not.toContain("secret-0123");
  });

  test("a missing bucket, or the right to list without the right to read, stops the run", async () => {
    const [s3, home] = [await s3Server(INBOX), notesWorkspace()];
    expect((await pawl(home, extract("s3://nowhere/in"), s3.env)).stderr).toContain("there is no such bucket");
    s3.intercept = (line) => (line.endsWith(".txt") ? s3Error(403, "AccessDenied") : undefined);
    expect(await pawl(home, extract(), s3.env)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("s3:GetObject"),
    });
  });

  test("the variables may be in .env, and erase takes the copies too", async () => {
    const s3 = await s3Server({ ...INBOX, "papers/in box/a.txt": "Vendor: Wrenfield\nTotal: 1.00\n" });
    const home = notesWorkspace({
      ".env": Object.entries(s3.env)
        .map((pair) => pair.join("="))
        .join("\n"),
    });
    await pawlJson(home, extract(undefined, "s3://papers/out"));
    const { id } = recordsIn(s3.folder, "papers/out")["a.txt"];
    expect((await pawl(home, ["erase", id, "--by", "reviewer-a"])).stdout).toContain("s3://papers/out/ has its record");
    expect(everythingIn(join(home, ".pawl"))).not.toContain("Wrenfield");
  });

  test("erase follows a moved workspace, and later reviews still reach the bucket", async () => {
    const s3 = await s3Server({ ...INBOX, "papers/in box/a.txt": "Vendor: Wrenfield\nTotal: 1.00\n" });
    const [first, home] = [notesWorkspace(), join(scratch(), "moved")];
    await pawlJson(first, extract(undefined, "s3://papers/out"), s3.env);
    renameSync(first, home);
    const { "a.txt": erased, "ü+&/smudged.txt": open } = recordsIn(s3.folder, "papers/out");
    await pawl(home, ["erase", erased.id, "--by", "reviewer-a"]);
    expect(everythingIn(join(home, ".pawl"))).not.toContain("Wrenfield");
    await pawlJson(home, ["review", "resolve", open.id, "--set", "total=7.20", "--by", "reviewer-a"], s3.env);
    expect(recordsIn(s3.folder, "papers/out")["ü+&/smudged.txt"].values.total).toBe(7.2);
    expect(existsSync(join(s3.folder, "papers/out/documents/whole.txt.json"))).toBe(true);
    expect(everythingIn(join(s3.folder, "papers/out"))).not.toContain("Wrenfield");
  });

  test("a report goes to a prefix of its own", async () => {
    const [s3, home] = [await s3Server({ "papers/site/index.html": "mine" }), notesWorkspace()];
    expect((await pawl(home, ["report", "--out", "s3://papers/site"], s3.env)).code).toBe(2);
    expect(readFileSync(join(s3.folder, "papers/site/index.html"), "utf8")).toBe("mine");
    expect((await pawl(home, ["report", "--out", "s3://papers/report"], s3.env)).stdout).toContain(
      "s3://papers/report/index.html",
    );
    expect(listFiles(join(s3.folder, "papers/report"))).toContain("index.html");
  });
});
