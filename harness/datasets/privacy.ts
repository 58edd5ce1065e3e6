import { SetupError } from "../../pipeline/base/errors.ts";
import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import { isValues, leafName, scalarsOf, type Value, type Values } from "../../pipeline/records/record.ts";
import { MASK, maskText } from "../../pipeline/values/mask.ts";
import { scalarText } from "../../pipeline/values/parse.ts";
import type { Definition } from "./definition.ts";

/** Something that would see documents: an engine, a server, or an engine on a server. */
export interface Recipient {
  purpose: string;
  engine?: string;
  url?: string;
}

function isServer(allowed: string, url: string): boolean {
  const actual = new URL(url);
  const hasScheme = /^https?:\/\//i.test(allowed);
  if (hasScheme) return URL.canParse(allowed) && new URL(allowed).origin === actual.origin;
  return [actual.host, actual.hostname].includes(allowed.trim().toLowerCase());
}

/** The list under `allow` that leaves a recipient out, and the name that it lacks. */
function refusalOf({ engines, servers }: Definition["allow"], { engine, url }: Recipient) {
  if (engine && engines && !engines.includes(engine)) return { list: "engines", name: engine };
  if (url && servers && !servers.some((server) => isServer(server, url)))
    return { list: "servers", name: new URL(url).host };
  return null;
}

/** Refuses, before anything is sent, a recipient that any of these datasets does not allow. */
export function assertAllowed(datasets: readonly Definition[], recipients: readonly Recipient[]): void {
  for (const { name, allow } of datasets) {
    for (const recipient of recipients) {
      const refused = refusalOf(allow, recipient);
      if (!refused) continue;
      const why =
        datasets.length > 1
          ? " A document of unknown kind might be one of its own, so name the dataset with --as if you know it."
          : "";
      throw new SetupError(
        `The dataset ${name} does not allow ${refused.name} to see its documents (for ${recipient.purpose}). Nothing was sent. Use another, or add it to allow.${refused.list} in its dataset.yaml.${why}`,
      );
    }
  }
}

export function sensitiveNames(fields: Fields): Set<string> {
  return new Set(leavesOf(fields).flatMap(({ name, field }) => (field.sensitive ? name : [])));
}

/** The values of a record's sensitive fields, to be masked wherever they turn up. */
export function secretsIn(fields: Fields, values: Values): string[] {
  const names = sensitiveNames(fields);
  return names.size
    ? scalarsOf(values).flatMap(({ path, value }) => (names.has(leafName(path)) ? scalarText(value) : []))
    : [];
}

/** A record as it may be shown outside the workspace. */
export function maskValues(fields: Fields, values: Values): Values {
  const [names, secrets] = [sensitiveNames(fields), secretsIn(fields, values)];
  const visit = (value: Value, name: string): Value => {
    if (Array.isArray(value)) return value.map((item) => visit(item, name));
    if (isValues(value)) return members(value, `${name}.`);
    if (value !== null && names.has(name)) return MASK;
    return typeof value === "string" ? maskText(value, secrets) : value;
  };
  const members = (inner: Values, prefix: string) =>
    Object.fromEntries(Object.entries(inner).map(([key, value]) => [key, visit(value, prefix + key)]));
  return members(values, "");
}
