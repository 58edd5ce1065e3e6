import { shown } from "../../../harness/files/files.ts";
import { withStorage } from "../../../harness/store/storage.ts";
import { literal } from "../../../harness/text/blocks.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { eraseDocument } from "../../../service/audit/erase.ts";
import { findDocument } from "../../../service/audit/find-document.ts";
import { print } from "../terminal.ts";

export async function erase(id: string, { by }: { by: string }): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  await withStorage(workspace, async (storage) => {
    const { sha256 } = await findDocument(workspace, await storage.store(), id);
    const { folders, copies } = await eraseDocument(workspace, storage, sha256, by);
    const left = [
      ...folders.map((folder) => [literal(shown(folder)), " has its record"]),
      ...copies.map((path) => [literal(shown(path)), " is a copy, and may have a label"]),
    ];
    print([
      { paragraph: `Erased ${sha256} from the store, the cache and the stored runs. The audit log keeps the fact.` },
      ...(left.length
        ? [{ paragraph: "These are your own files, so they are left for you to remove:" }, { list: left }]
        : []),
    ]);
  });
}
