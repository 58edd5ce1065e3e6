import { useLayoutEffect } from "preact/hooks";

const TYPING = "input, textarea, select";
/** Where Enter and the arrows have a meaning of their own. */
const OWN_KEYS = "a, button, textarea, select, .scroll, input:not(.entry input)";

/** Single keys work unless a field has the focus. `Escape` and `Mod+Enter` work there too. */
export function useKeys(actions: Record<string, (() => void) | undefined>): void {
  useLayoutEffect(() => {
    const listen = (event: KeyboardEvent) => {
      const key = event.ctrlKey || event.metaKey ? `Mod+${event.key}` : event.key;
      const isTyping = event.target instanceof Element && event.target.matches(TYPING);
      const isTaken = /^(?:Enter|Arrow)/.test(key) && event.target instanceof Element && event.target.matches(OWN_KEYS);
      const action = isTaken ? undefined : actions[key];
      // A key that is held down must not decide one document after another.
      if (!action || event.altKey || event.repeat || event.isComposing || (isTyping && key.length === 1)) return;
      event.preventDefault();
      action();
    };
    addEventListener("keydown", listen);
    return () => removeEventListener("keydown", listen);
  });
}
