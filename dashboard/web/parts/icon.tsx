const PATHS = {
  check: "M3.5 8.5l3 3 6-7",
  cross: "M4 4l8 8M12 4l-8 8",
  minus: "M4 8h8",
  plus: "M4 8h8M8 4v8",
  up: "M8 13V3.5M4 7l4-4 4 4",
  down: "M8 3v9.5M4 9l4 4 4-4",
  left: "M10 3.5L5.5 8l4.5 4.5",
  right: "M6 3.5L10.5 8 6 12.5",
  arrow: "M3 8h10M9.5 4.5L13 8l-3.5 3.5",
  swap: "M3 5.5h10L10.5 3M13 10.5H3L5.5 13",
  warning: "M8 2.2l6.3 11.3H1.7zM8 6.6v3M8 11.5v.1",
  dot: "M8 5.5a2.5 2.5 0 100 5 2.5 2.5 0 000-5z",
  star: "M8 2l1.8 3.9 4.2.5-3.1 2.9.8 4.2L8 11.4l-3.7 2.1.8-4.2L2 6.4l4.2-.5z",
  download: "M8 2.5v8M4.5 7.5L8 11l3.5-3.5M3 13.5h10",
  upload: "M8 11V3M4.5 6L8 2.5 11.5 6M3 13.5h10",
  external: "M6.5 3.5h-3v9h9v-3M9.5 2.5h4v4M13.5 2.5l-6 6",
  theme: "M8 2a6 6 0 100 12A6 6 0 008 2zM8 2v12M8 5l4.8-.3M8 8h6M8 11l4.8.3",
};

export type IconName = keyof typeof PATHS;

/** Without a label it only repeats the words beside it. */
export function Icon({ name, label }: { name: IconName; label?: string }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" role="img" aria-label={label} aria-hidden={!label}>
      <path d={PATHS[name]} />
    </svg>
  );
}
