import { useEffect, useRef } from "preact/hooks";
import { whole } from "../base/format.ts";
import { reveal } from "../base/reveal.ts";

/** How many items the list shows around the open one. */
const REACH = 100;

interface Props {
  label: string;
  items: { file: string; href: string; note: string }[];
  position: number;
}

export function Queue({ label, items, position }: Props) {
  const list = useRef<HTMLElement>(null);
  useEffect(() => reveal(list.current?.querySelector("[aria-current=true]"), list.current), [position]);
  const start = Math.max(0, position - REACH);
  const shown = items.slice(start, start + 2 * REACH);
  const later = items.length - start - shown.length;
  return (
    <nav class="card picker" aria-label={label} ref={list}>
      {shown.map(({ file, href, note }, index) => (
        <a key={href} href={href} aria-current={start + index === position} title={file}>
          <span>{file}</span>
          <span class="note">{note}</span>
        </a>
      ))}
      {later > 0 && <p class="nothing">and {whole(later)} more</p>}
    </nav>
  );
}
