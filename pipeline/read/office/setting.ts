import type { Element } from "../text/markup.ts";

/** A setting that is there is on, unless it says otherwise. */
export function isOn(setting: Element | undefined): boolean {
  return setting !== undefined && !["0", "false", "off"].includes(setting.attributes.val ?? "");
}
