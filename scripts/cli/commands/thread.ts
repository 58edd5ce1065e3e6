import { eraseFromCache } from "../../../harness/runner/file-cache.ts";
import { withStorage } from "../../../harness/store/storage.ts";
import { literal } from "../../../harness/text/blocks.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { deleteThread, listThreads } from "../../../service/ask/threads.ts";
import type { JsonFlag } from "../options.ts";
import { print, printJson, say } from "../terminal.ts";

export async function list(flags: JsonFlag): Promise<void> {
  const threads = await withStorage(openWorkspace(process.cwd()), async (storage) =>
    listThreads(await storage.store()),
  );
  const rows = threads.map(({ thread, updatedAt, facts, files }) => [
    literal(thread),
    updatedAt.slice(0, 16).replace("T", " "),
    String(facts),
    String(files),
  ]);
  if (flags.json) threads.forEach(printJson);
  else if (threads.length) print([{ header: ["thread", "last used (UTC)", "facts", "files"], rows, left: 2 }]);
  else say("There is no thread. Start one with: pawl ask --thread NAME");
}

export async function remove(name: string): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  await withStorage(workspace, async (storage) => {
    for (const sha256 of await deleteThread(await storage.store(), name)) eraseFromCache(workspace, sha256);
    await storage.scrub();
  });
  print([{ paragraph: ["Deleted the thread ", literal(name), "."] }]);
}
