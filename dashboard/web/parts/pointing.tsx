import { useRef, useState } from "preact/hooks";
import type { Source } from "../../../pipeline/records/record.ts";

type Point = [x: number, y: number];

const boxBetween = ([x1, y1]: Point, [x2, y2]: Point): Source["box"] => [
  Math.min(x1, x2),
  Math.min(y1, y2),
  Math.max(x1, x2),
  Math.max(y1, y2),
];

/** Lies over a page, and gives the box that is dragged on it, in fractions of the page. A click is a box of no size. */
export function Pointing({ onDone }: { onDone: (box: Source["box"]) => void }) {
  const start = useRef<Point | null>(null);
  const [box, setBox] = useState<Source["box"] | null>(null);
  const pointOf = ({ currentTarget, clientX, clientY }: PointerEvent & { currentTarget: HTMLElement }): Point => {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    return [(clientX - left) / width, (clientY - top) / height];
  };
  const stop = () => {
    start.current = null;
    setBox(null);
  };
  return (
    <div
      class="pointing"
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        // The field that is being filled keeps the focus.
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
        start.current = pointOf(event);
      }}
      onPointerMove={(event) => start.current && setBox(boxBetween(start.current, pointOf(event)))}
      onPointerUp={(event) => {
        if (start.current) onDone(boxBetween(start.current, pointOf(event)));
        stop();
      }}
      onPointerCancel={stop}
    >
      {box && (
        <span style={{ inset: [box[1], 1 - box[2], 1 - box[3], box[0]].map((share) => `${share * 100}%`).join(" ") }} />
      )}
    </div>
  );
}
