import type { RefObject } from "preact";
import { useState } from "preact/hooks";
import { remembered } from "../base/site.ts";

const reviewer = remembered("reviewer");

/** The name that goes with a decision. The browser remembers it. */
export function NameInput({ input, onDone }: { input: RefObject<HTMLInputElement | null>; onDone: () => void }) {
  const [name, setName] = useState(reviewer.get());
  return (
    <input
      ref={input}
      type="text"
      aria-label="Your name"
      placeholder="Your name"
      autocomplete="name"
      required
      pattern=".*\S.*"
      maxLength={200}
      value={name}
      onKeyDown={({ key }) => key === "Enter" && onDone()}
      onInput={({ currentTarget: { value } }) => {
        setName(value);
        reviewer.set(value);
      }}
    />
  );
}
