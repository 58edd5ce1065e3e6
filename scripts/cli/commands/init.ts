import { shown } from "../../../harness/files/files.ts";
import { ignoredPackageWarning } from "../../../harness/git/ignored-package.ts";
import { literal } from "../../../harness/text/blocks.ts";
import { someOf } from "../../../harness/text/figures.ts";
import { initWorkspace, leavesEnvUnignored } from "../../../harness/workspace/init.ts";
import { print, warn } from "../terminal.ts";

export async function init(): Promise<void> {
  const files = initWorkspace(process.cwd());
  const kept = files.filter(({ written }) => !written).map(({ path }) => shown(path));
  print([
    { list: files.filter(({ written }) => written).map(({ path }) => ["wrote ", literal(shown(path))]) },
    ...(kept.length ? [{ paragraph: ["Kept as they were: ", ...someOf(kept, kept.length)] }] : []),
    {
      paragraph:
        "Next, name the fields that you want: pawl dataset new NAME --from FOLDER --fields number:id,vendor,total:money",
    },
  ]);
  const ignored = await ignoredPackageWarning(process.cwd());
  if (ignored) warn(ignored);
  if (leavesEnvUnignored(process.cwd())) warn("Your .gitignore does not list .env. Add it before you put a key there.");
}
