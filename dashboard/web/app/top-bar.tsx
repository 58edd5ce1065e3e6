import { useLayoutEffect, useState } from "preact/hooks";
import { moment } from "../base/format.ts";
import { link, type View } from "../base/route.ts";
import { IS_LIVE, remembered, WRITTEN_AT } from "../base/site.ts";
import { Icon } from "../parts/icon.tsx";

type Tab = [view: View, title: string];

const SCORE_TABS: Tab[] = [
  ["overview", "Overview"],
  ["compare", "Compare"],
  ["documents", "Documents"],
  ["optimization", "Optimization"],
];
const LIVE_TABS: Tab[] = [
  ["review", "Review"],
  ["labels", "Labels"],
  ["settle", "Settle"],
  ["extract", "Extract"],
  ["health", "Health"],
];

export function titleOf(view: string): string | undefined {
  const tab = view === "document" ? "documents" : view;
  return [...SCORE_TABS, ...LIVE_TABS].find(([name]) => name === tab)?.[1];
}

const savedTheme = remembered("theme");

/** The system's choice holds until another is made here, and again once the two agree. */
function ThemeButton() {
  const [theme, setTheme] = useState(savedTheme.get());
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);
  const toggle = () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const other = (theme || system) === "dark" ? "light" : "dark";
    savedTheme.set(other === system ? "" : other);
    setTheme(savedTheme.get());
  };
  return (
    <button type="button" class="quiet" title="Light or dark" onClick={toggle}>
      <Icon name="theme" label="Switch between light and dark" />
    </button>
  );
}

export function TopBar({ view, dataset }: { view: string; dataset?: string }) {
  const tab = ([name, title]: Tab, params = {}) => (
    <a key={name} href={link(name, params)} aria-current={titleOf(view) === title ? "page" : undefined}>
      {title}
    </a>
  );
  return (
    <header class="top">
      <button type="button" class="skip" onClick={() => document.querySelector("main")?.focus()}>
        Skip to the content
      </button>
      <a class="brand" href={link("overview")}>
        <svg viewBox="0 0 24 24" aria-hidden="true">
          <rect width="24" height="24" rx="6" />
          <path d="M4 18v-2l5-4v4l5-7v5l6-9v13z" />
        </svg>
        Pawl
      </a>
      <nav aria-label="Views">
        {SCORE_TABS.map((one) => tab(one, one[0] === "overview" ? {} : { dataset }))}
        {IS_LIVE && <span class="divider" />}
        {IS_LIVE && LIVE_TABS.map((one) => tab(one))}
      </nav>
      <span class="note written">{WRITTEN_AT && `Report of ${moment(WRITTEN_AT)}`}</span>
      <ThemeButton />
    </header>
  );
}
