import type { Sheet } from "../grid.ts";
import { parseHtml } from "../markup.ts";
import { applyStyles } from "./cascade.ts";
import { flow } from "./flow.ts";
import { withoutUnseen } from "./unseen.ts";

/** The text as a browser on a desktop would show it, and what of note it would not. */
export function readHtml(text: string): Sheet {
  const root = parseHtml(text);
  applyStyles(root);
  const { shown, leftOut } = withoutUnseen(root);
  return { rows: flow(shown.children), leftOut };
}
