import { HISTORY_BRANCH, type Moved, pullHistory, pushHistory } from "../../../harness/history/history-branch.ts";
import { withStorage } from "../../../harness/store/storage.ts";
import { counted } from "../../../harness/text/figures.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { print } from "../terminal.ts";

async function move(direction: typeof pullHistory, sentence: (what: string) => string): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  const { runs, improvements, ledger }: Moved = await withStorage(workspace, async (storage) =>
    direction(workspace, await storage.store()),
  );
  print([
    {
      paragraph: sentence(
        `${counted(runs, "run")}, ${counted(improvements, "search result")} and ${counted(ledger, "ledger line")}`,
      ),
    },
  ]);
}

export const pull = () => move(pullHistory, (what) => `Brought in ${what} from ${HISTORY_BRANCH}.`);

export const push = () => move(pushHistory, (what) => `Added ${what} to ${HISTORY_BRANCH}.`);
