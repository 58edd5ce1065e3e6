import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Source } from "../../../pipeline/records/record.ts";
import type { PageView, Phrase } from "../../views/pages.ts";
import { whole } from "../base/format.ts";
import { useKeys } from "../base/keys.ts";
import { reveal } from "../base/reveal.ts";
import type { PageSource } from "../data/source.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { Icon } from "./icon.tsx";
import { Card, Scroll, When } from "./layout.tsx";
import { Pointing } from "./pointing.tsx";

/** Where one value was found. */
export interface Highlight extends Pick<Source, "page" | "box"> {
  id: string;
  isFaulty: boolean;
  /** A character to show beside it. */
  tag?: string;
}

interface Props {
  source: PageSource;
  highlights: Highlight[];
  selected: string | null;
  onSelect: (id: string) => void;
  /** While it is given, a click or a drag on the page goes to it, and not to a highlight. */
  onPoint?: (area: Pick<Source, "page" | "box">) => void;
}

/** A spreadsheet's one page can have more text than a browser draws in good time. */
const MOST_PHRASES = 5000;
/** A line of a drawn page is kept between these heights, in pixels. */
const LINE = { least: 11, most: 19 };

function Picture({ source, page }: { source: PageSource; page: number }) {
  const loaded = useLoaded(`${source.key} ${page}`, async () => source.picture?.(page));
  const blob = loaded.state === "ready" ? loaded.data : undefined;
  const url = useMemo(() => blob && URL.createObjectURL(blob), [blob]);
  useEffect(() => () => url && URL.revokeObjectURL(url), [url]);
  return <When loaded={loaded}>{() => <img src={url} alt={`Page ${page}`} />}</When>;
}

function Drawing({ width, height, phrases }: PageView & { phrases: Phrase[] }) {
  return useMemo(
    () => (
      <svg viewBox={`0 0 ${width} ${height}`} aria-label="The page's text">
        {phrases.slice(0, MOST_PHRASES).map(([text, left, top, right, bottom], index) => (
          <text
            key={index}
            x={left}
            y={top + 0.76 * (bottom - top)}
            font-size={Math.min(0.83 * (bottom - top), (2.2 * (right - left)) / text.length)}
            textLength={right - left}
            lengthAdjust={text.includes("•") ? "spacing" : "spacingAndGlyphs"}
          >
            {text}
          </text>
        ))}
      </svg>
    ),
    [phrases],
  );
}

function sheetStyle({ width, height, phrases }: PageView, zoom: number) {
  const style = { aspectRatio: `${width} / ${height}`, width: `${zoom * 100}%` };
  const middle = phrases?.[phrases.length >> 1];
  if (!middle) return style;
  const lines = (zoom * width) / (middle[4] - middle[2]);
  return { ...style, minWidth: `${Math.min(lines * LINE.least, 4000)}px`, maxWidth: `${lines * LINE.most}px` };
}

function Sheet({ page, number, zoom, ...props }: Props & { page: PageView; number: number; zoom: number }) {
  const chosen = useRef<HTMLButtonElement>(null);
  useEffect(() => reveal(chosen.current, chosen.current?.closest(".scroll")), [props.selected, number, zoom]);
  const [{ phrases }, { onPoint }] = [page, props];
  const here = props.highlights.filter((highlight) => highlight.page === number);
  return (
    <div class={phrases ? "paper drawn" : "paper"}>
      <div class="sheet" style={sheetStyle(page, zoom)}>
        {phrases ? <Drawing {...page} phrases={phrases} /> : <Picture source={props.source} page={number} />}
        {here.map(({ id, isFaulty, tag, box: [left, top, right, bottom] }) => (
          <button
            key={id}
            type="button"
            class={isFaulty ? "highlight faulty" : "highlight"}
            ref={id === props.selected ? chosen : undefined}
            // The values beside the page lead to the same places by keyboard.
            tabIndex={-1}
            title={id}
            data-tag={tag}
            aria-label={`The source of ${id}`}
            aria-pressed={id === props.selected}
            onClick={() => props.onSelect(id)}
            style={{
              inset: [top, 1 - right, 1 - bottom, left].map((share) => `calc(${share * 100}% - 2px)`).join(" "),
            }}
          />
        ))}
        {onPoint && <Pointing onDone={(box) => onPoint({ page: number, box })} />}
      </div>
      {phrases && phrases.length > MOST_PHRASES && (
        <p class="note">Only the first {whole(MOST_PHRASES)} pieces of this page's text are drawn.</p>
      )}
    </div>
  );
}

/** One page at a time, with each value's source marked. It turns to the value that is selected. */
export function PageViewer(props: Props) {
  const loaded = useLoaded(props.source.key, props.source.pages);
  const [number, setNumber] = useState(1);
  const [zoom, setZoom] = useState(1);
  const wanted = props.highlights.find(({ id }) => id === props.selected)?.page;
  useEffect(() => {
    if (wanted) setNumber(wanted);
  }, [wanted, props.selected]);
  const pages = loaded.state === "ready" && "pages" in loaded.data ? loaded.data.pages : [];
  const page = pages[number - 1];
  const turn = (by: number) => (pages[number - 1 + by] ? () => setNumber(number + by) : undefined);
  useKeys({ "[": turn(-1), "]": turn(1) });
  const tools = page && (
    <>
      <button type="button" class="quiet" aria-pressed={zoom > 1} onClick={() => setZoom(zoom > 1 ? 1 : 1.8)}>
        Zoom
      </button>
      {pages.length > 1 && (
        <>
          <button type="button" class="quiet" disabled={number === 1} onClick={() => setNumber(number - 1)}>
            <Icon name="left" label="Previous page" />
          </button>
          <button type="button" class="quiet" disabled={number === pages.length} onClick={() => setNumber(number + 1)}>
            <Icon name="right" label="Next page" />
          </button>
        </>
      )}
    </>
  );
  return (
    <div class="viewer">
      <Card title="Page" note={page && `${number} of ${pages.length}`} tools={tools}>
        <When loaded={loaded}>
          {(view) =>
            page ? (
              <Scroll>
                <Sheet {...props} page={page} number={number} zoom={zoom} />
              </Scroll>
            ) : (
              <p class="nothing">{"missing" in view ? view.missing : "There is no such page."}</p>
            )
          }
        </When>
      </Card>
    </div>
  );
}
