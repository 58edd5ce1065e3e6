import { shown } from "../../../harness/files/files.ts";
import { literal } from "../../../harness/text/blocks.ts";
import { initWorkspace, leavesEnvUnignored } from "../../../harness/workspace/init.ts";
import { print, warn } from "../terminal.ts";

export async function init(): Promise<void> {
  const files = initWorkspace(process.cwd());
  print([
    { list: files.map(({ path, written }) => [written ? "wrote " : "kept  ", literal(shown(path))]) },
    { paragraph: "Next: describe your documents in datasets/NAME/dataset.yaml, add labels, and run: pawl check" },
    {
      paragraph:
        'The workflows get Pawl from "npm ci", so your package.json has to list it, as docs/github.md in Pawl\'s repository shows.',
    },
  ]);
  if (leavesEnvUnignored(process.cwd())) warn("Your .gitignore does not list .env. Add it before you put a key there.");
}
