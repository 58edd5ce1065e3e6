import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { whole } from "../base/format.ts";
import type { Loaded } from "../data/use-loaded.ts";
import { Icon } from "./icon.tsx";

interface Titled {
  title: ComponentChildren;
  /** Quiet words beside the title. */
  note?: ComponentChildren;
  children?: ComponentChildren;
}

/** A view's title, with its controls as children. */
export function Heading({ title, note, children }: Titled) {
  return (
    <header class="heading">
      <div>
        <h1>{title}</h1>
        {note && <p class="note">{note}</p>}
      </div>
      {children && <div class="controls">{children}</div>}
    </header>
  );
}

export function Card({ title, note, tools, name, children }: Titled & { tools?: ComponentChildren; name?: string }) {
  return (
    <section class="card" aria-label={name ?? (typeof title === "string" ? title : undefined)}>
      <header>
        <h2>{title}</h2>
        {note && <span class="note">{note}</span>}
        {tools && <div class="controls">{tools}</div>}
      </header>
      {children}
    </section>
  );
}

/** A box that scrolls, also from the keyboard. */
export function Scroll({ children }: { children: ComponentChildren }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: Safari scrolls by keyboard only what can take the focus.
    <div class="scroll" tabIndex={0}>
      {children}
    </div>
  );
}

/** A table under plain headers. One that starts with `#` stands over figures. */
export function Table({ headers, children }: { headers: string[]; children: ComponentChildren }) {
  return (
    <Scroll>
      <table>
        <thead>
          <tr>
            {headers.map((header) => (
              <th key={header} scope="col" class={header.startsWith("#") ? "figure" : undefined}>
                {header.replace(/^#/, "")}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </Scroll>
  );
}

export function Empty({ title, command, children }: Titled & { command?: string }) {
  return (
    <div class="empty">
      <h2>{title}</h2>
      {children && <p>{children}</p>}
      {command && <code class="command">{command}</code>}
    </div>
  );
}

export function Notice({ tone = "warn", children }: { tone?: "warn" | "bad" | "good"; children: ComponentChildren }) {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      <Icon name={tone === "good" ? "check" : "warning"} />
      <div>{children}</div>
    </div>
  );
}

export function When<T>({ loaded, children }: { loaded: Loaded<T>; children: (data: T) => ComponentChildren }) {
  if (loaded.state === "ready") return <>{children(loaded.data)}</>;
  if (loaded.state === "failed") return <Notice tone="bad">{loaded.error}</Notice>;
  return (
    <p class="loading" role="status" aria-busy="true">
      Loading…
    </p>
  );
}

/** The first of a long list, and a button for more. */
export function useFirst<T>(items: readonly T[], first: number): [T[], ComponentChildren] {
  const [count, setCount] = useState(first);
  const button = items.length > count && (
    <button type="button" class="more" onClick={() => setCount(count + Math.max(first, 100))}>
      Show more <span class="note">{whole(items.length - count)} left</span>
    </button>
  );
  return [items.slice(0, count), button];
}
