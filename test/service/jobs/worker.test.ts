import { expect, onTestFinished, test, vi } from "vitest";
import { openStorage } from "../../../harness/store/storage.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import {
  ABANDONED,
  abandonedJobs,
  endAttempt,
  findJob,
  leaseJob,
  renewLease,
  submitJob,
  withPlainNames,
} from "../../../service/jobs/jobs.ts";
import { openQueue, startWorker } from "../../../service/jobs/worker.ts";
import { startPawl } from "../../support/cli.ts";
import { onBothDatabases, postgresEnv, withPostgres } from "../../support/databases.ts";
import { extraction, modelServer } from "../../support/model-server.ts";
import { notesWorkspace } from "../../support/notes.ts";
import { eventually } from "../../support/server.ts";

const LONG_AGO = new Date(0).toISOString();

/** A store and its queue, with a model that holds each extraction until the test answers it. */
async function site(env, files = { "pawl.yaml": "engine: openai\n" }) {
  const asked = [];
  const model = await modelServer(async ({ purpose, schema, user }) => {
    if (purpose !== "extract") return { tables: [] };
    const vendor = /Vendor: (\w+)/.exec(user)[1];
    await new Promise((answer) => asked.push({ vendor, answer }));
    return extraction(schema, { vendor, total: 12.5 });
  });
  const workspace = openWorkspace(notesWorkspace(files), { ...env, ...model.env });
  const storage = openStorage(workspace);
  onTestFinished(storage.close);
  const warnings = [];
  const warn = (message) => void warnings.push(message);
  const [store, queue] = [await storage.store(), await openQueue(workspace, storage, warn)];
  onTestFinished(queue.close);
  const job = (id) => findJob(store, id);
  return {
    home: workspace.root,
    store,
    queue,
    warnings,
    asked,
    job,
    submit: (vendor) =>
      submitJob(store, queue, [{ name: "a.txt", bytes: Buffer.from(`Vendor: ${vendor}\nTotal: 12.50\n`) }], "notes"),
    untilAsked: (count) => eventually(() => expect(asked).toHaveLength(count), 20_000),
    until: (id, state) => eventually(async () => expect(await job(id)).toMatchObject(state), 20_000),
    endLease: (id) => store.updateTable("jobs").set({ leased_until: LONG_AGO }).where("id", "=", id).execute(),
    async work(concurrency) {
      const controller = new AbortController();
      onTestFinished(() => controller.abort());
      const options = { storage, warn, concurrency, cache: false };
      const { stopped } = await startWorker(workspace, queue, options, controller.signal);
      return () => {
        controller.abort();
        return stopped;
      };
    },
  };
}

onBothDatabases("a worker", (envFor) => {
  test("that is full takes no further job once it is told to stop", async () => {
    const { submit, work, asked, untilAsked, job, queue } = await site(await envFor());
    const first = await submit("Acme");
    const stop = await work(1);
    await untilAsked(1);
    const second = await submit("Bolt");
    const take = vi.spyOn(queue, "take").mockResolvedValue(null);
    const stopped = stop();
    asked[0].answer();
    await stopped;
    expect(take).not.toHaveBeenCalled();
    expect([await job(first), await job(second)]).toMatchObject([
      { status: "done" },
      { status: "queued", attempts: 0 },
    ]);
  });

  test("makes a last attempt alone, and keeps its lease while it waits", async () => {
    const { submit, work, asked, untilAsked, until, job, queue, endLease, store } = await site(await envFor());
    const suspect = await submit("Suspect");
    await queue.take();
    await store.updateTable("jobs").set({ attempts: 2 }).where("id", "=", suspect).execute();
    await submit("Before");
    const stop = await work(4);
    await untilAsked(1);
    await endLease(suspect);
    await until(suspect, { status: "running", attempts: 3 });
    const after = await submit("After");
    const renewed = async () => {
      await endLease(suspect);
      await until(suspect, { attempts: 3, leased_until: expect.not.stringMatching(LONG_AGO) });
    };

    await renewed();
    expect(asked.map(({ vendor }) => vendor)).toEqual(["Before"]);
    asked[0].answer();
    await untilAsked(2);
    await renewed();
    expect([asked[1].vendor, (await job(after)).status]).toEqual(["Suspect", "queued"]);
    asked[1].answer();
    await untilAsked(3);
    asked[2].answer();
    await stop();
    expect([await job(suspect), await job(after)]).toMatchObject([{ status: "done" }, { status: "done" }]);
  });

  test("that was given up for dead can neither renew nor end its successor's attempt", async () => {
    const { submit, store, job } = await site(await envFor());
    const id = await submit("Acme");
    const stale = await leaseJob(store, id, 1000);
    await endAttempt(store, stale, ABANDONED, 0);
    const current = await leaseJob(store, id, 1000);
    await renewLease(store, stale, 60_000, 7);
    await endAttempt(store, stale, "It failed late.", 0);
    expect(await job(id)).toEqual(current);
    await renewLease(store, current, 60_000, 1);
    expect(await job(id)).toMatchObject({ finished: 1, leased_until: expect.not.stringMatching(current.leased_until) });
  });

  test("that finishes a job which another has finished records nothing more", async () => {
    const { submit, work, asked, untilAsked, until, job, store, queue, warnings } = await site(await envFor());
    const id = await submit("Acme");
    const stopFirst = await work(1);
    await untilAsked(1);
    await queue.failed(await job(id), ABANDONED);
    const stopSecond = await work(1);
    await untilAsked(2);
    asked[1].answer();
    await until(id, { status: "done" });
    asked[0].answer();
    await Promise.all([stopFirst(), stopSecond()]);

    const rowsOf = (table) => store.selectFrom(table).selectAll().execute();
    for (const table of ["batches", "batch_entries", "extractions"]) expect(await rowsOf(table)).toHaveLength(1);
    expect((await rowsOf("audit_log")).map(({ event }) => event).sort()).toEqual(["processed", "reused"]);
    expect(await job(id)).toMatchObject({ status: "done", attempts: 2, error: null, finished: 1 });
    expect(warnings).toEqual([]);
  });
});

test("a job that kills its process is set aside, and the one that was beside it is done", async () => {
  const { home, submit, job, endLease, until } = await site(
    {},
    {
      "pawl.yaml": "engine: ./engine.mjs\n",
      "engine.mjs": `import { setTimeout as sleep } from "node:timers/promises";
      export default { name: "frail", async extract({ pages }) {
        if (pages[0].includes("Poison")) process.kill(process.pid, "SIGKILL");
        await sleep(500);
        return { vendor: "Acme", total: 12.5 };
      } };`,
    },
  );
  const [innocent, poison] = [await submit("Acme"), await submit("Poison")];
  for (const _ of [1, 2, 3]) {
    await startPawl(home, ["serve", "--port", 0]).done;
    for (const id of [innocent, poison]) await endLease(id);
  }
  startPawl(home, ["serve", "--port", 0]);
  await until(poison, { status: "failed", attempts: 3, error: ABANDONED });
  expect(await job(innocent)).toMatchObject({ status: "done" });
});

withPostgres("leases", () => {
  test("go by the database's clock, whatever a worker's says", async () => {
    const { submit, store } = await site(await postgresEnv());
    const [id, now, hour] = [await submit("Acme"), Date.now(), 3_600_000];
    onTestFinished(() => void vi.useRealTimers());
    vi.setSystemTime(now - hour);
    await leaseJob(store, id, hour / 2);
    vi.setSystemTime(now + hour);
    expect(await abandonedJobs(store)).toEqual([]);
  });
});

test("uploads get plain, distinct names that keep their endings", () => {
  const names = ["../up/a.pdf", "C:\\in\\a.pdf", " .\u202ehidden\n.txt", "..", `${"😀".repeat(200)}.png`];
  expect(withPlainNames(names.map((name) => ({ name }))).map(({ name }) => name)).toEqual([
    "a.pdf",
    "a (2).pdf",
    "hidden.txt",
    "document",
    `${"😀".repeat(116)}.png`,
  ]);
});
