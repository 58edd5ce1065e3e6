import { localeSchema } from "../../harness/workspace/settings.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
export function checkedLocale(flag: string | undefined): string | undefined {
  const locale = localeSchema.optional().safeParse(flag);
  if (!locale.success) throw new SetupError(`"${flag}" is not a locale. Give a language and region, such as en-GB.`);
  return locale.data;
}
