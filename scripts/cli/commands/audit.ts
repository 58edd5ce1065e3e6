import { exportAudit } from "../../../harness/audit/export.ts";
import { findDocument } from "../../../harness/audit/find-document.ts";
import { jsonText } from "../../../harness/files.ts";
import { withStorage } from "../../../harness/store/storage.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";

export async function audit(id: string): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  await withStorage(workspace, async (storage) => {
    const store = await storage.store();
    process.stdout.write(jsonText(await exportAudit(store, (await findDocument(workspace, store, id)).sha256)));
  });
}
