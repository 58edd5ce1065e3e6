import { jsonText } from "../../../harness/files/files.ts";
import { withStorage } from "../../../harness/store/storage.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { exportAudit } from "../../../service/audit/export.ts";
import { findDocument } from "../../../service/audit/find-document.ts";

export async function audit(id: string): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  await withStorage(workspace, async (storage) => {
    const store = await storage.store();
    process.stdout.write(jsonText(await exportAudit(store, (await findDocument(workspace, store, id)).sha256)));
  });
}
