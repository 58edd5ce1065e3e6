import { type PlotOptions, plot } from "@observablehq/plot";
import { useLayoutEffect, useRef } from "preact/hooks";

interface Props<T> {
  /** What the chart shows, in words. Its figures are also in a table nearby. */
  label: string;
  height: number;
  /** The chart is drawn again when this changes, or its width does. */
  data: readonly T[];
  options: (width: number) => PlotOptions;
  onPoint?: (datum: T | null) => void;
  onPick?: (datum: T) => void;
}

export function Chart<T>(props: Props<T>) {
  const holder = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;
  useLayoutEffect(() => {
    const element = holder.current;
    if (!element) return;
    let drawnAt = 0;
    const observer = new ResizeObserver(([entry]) => {
      const width = Math.floor(entry?.contentRect.width ?? 0);
      if (!width || width === drawnAt) return;
      drawnAt = width;
      const chart = plot({ ...latest.current.options(width), width, height: props.height });
      // The content security policy forbids Plot's inline sheet. Ours has its rules.
      chart.querySelector("style")?.remove();
      chart.setAttribute("aria-hidden", "true");
      chart.addEventListener("input", () => latest.current.onPoint?.(chart.value ?? null));
      // Plot takes a press to pin its pointer. Here it opens what is pointed at.
      chart.addEventListener("pointerdown", (event) => event.stopImmediatePropagation(), { capture: true });
      chart.addEventListener("click", () => chart.value && latest.current.onPick?.(chart.value));
      element.replaceChildren(chart);
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, [props.data, props.height]);
  const style = { height: `${props.height}px`, cursor: props.onPick ? "pointer" : "default" };
  return <div class="chart" role="img" aria-label={props.label} style={style} ref={holder} />;
}
