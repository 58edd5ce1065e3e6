import { parseYaml } from "../../harness/files/yaml-file.ts";
import type { Repository } from "../../harness/git/repository.ts";
import { exactTextsAt } from "../../harness/git/repository.ts";
import { ownSettingsOf } from "../../harness/workspace/engine-settings.ts";
import type { Settings } from "../../harness/workspace/settings.ts";
import { settingsSchema } from "../../harness/workspace/settings.ts";
import { SETTINGS_FILE } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
/** The base's settings, or null where they cannot be read. The pull request may be the one that mends them. */
export async function baseSettings(repository: Repository, commit: string): Promise<Settings | null> {
  const path = repository.prefix + SETTINGS_FILE;
  const text = (await exactTextsAt(repository, commit, [path])).get(path) ?? "";
  try {
    return parseYaml(text, settingsSchema, path).data;
  } catch (error) {
    if (error instanceof SetupError) return null;
    throw error;
  }
}

/** What is compared comes from `side`. How it is judged and priced is the same for both sides, and comes from `rules`. */
export function sideSettings(side: Settings, rules: Settings): Settings {
  const { engine, model, openai, ocr, ask } = side;
  return { ...rules, engine, model, openai, ocr, ask, prices: { ...side.prices, ...rules.prices } };
}

/** A fork chooses its engine and its model. The rules, and every server that gets a key or a header, are the base's. */
export function forkSettings(fork: Settings, base: Settings): Settings {
  const { provider, baseUrl, apiVersion, headers } = base.openai;
  const [own, trusted] = [fork, base].map(({ engine }) => ownSettingsOf(engine));
  const isSameServer = own?.url === trusted?.url;
  if (own?.url && !isSameServer && !own.serve)
    throw new SetupError(
      "This pull request comes from a fork and names another server as the engine, which is never taken from a fork. Make the change on a branch of this repository.",
    );
  const engine =
    typeof fork.engine === "string"
      ? fork.engine
      : { ...fork.engine, headers: isSameServer ? trusted?.headers : undefined };
  return sideSettings({ ...fork, engine, openai: { ...fork.openai, provider, baseUrl, apiVersion, headers } }, base);
}
