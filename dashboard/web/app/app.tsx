import type { ComponentChildren } from "preact";
import { useEffect, useErrorBoundary, useState } from "preact/hooks";
import { messageOf } from "../../../pipeline/base/errors.ts";
import { own } from "../../../pipeline/base/own.ts";
import type { Catalog } from "../../views/catalog.ts";
import { link, type Params, useRoute } from "../base/route.ts";
import { IS_LIVE, NEEDS_TOKEN } from "../base/site.ts";
import { Compare } from "../compare/compare.tsx";
import { TOKEN_REFUSED, token } from "../data/server.ts";
import { loadCatalog } from "../data/source.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { Document } from "../documents/document.tsx";
import { Documents } from "../documents/documents.tsx";
import { Extract } from "../extract/extract.tsx";
import { Health } from "../health/health.tsx";
import { Optimization } from "../optimization/optimization.tsx";
import { Overview } from "../overview/overview.tsx";
import { Empty, Notice, When } from "../parts/layout.tsx";
import { Labels } from "../review/labels.tsx";
import { Review } from "../review/review.tsx";
import { Settle } from "../settle/settle.tsx";
import { TokenForm } from "./token-form.tsx";
import { TopBar, titleOf } from "./top-bar.tsx";

const SCORE_VIEWS: Record<string, (props: { catalog: Catalog; params: Params }) => ComponentChildren> = {
  overview: Overview,
  compare: Compare,
  documents: Documents,
  document: Document,
  optimization: Optimization,
};

const LIVE_VIEWS: Record<string, (props: { params: Params }) => ComponentChildren> = {
  review: Review,
  labels: Labels,
  settle: Settle,
  extract: Extract,
  health: Health,
};

/** A view that cannot draw its data says so, and leaves the others in reach. */
function Guarded({ children }: { children: ComponentChildren }) {
  const [error] = useErrorBoundary((thrown) => console.error(thrown));
  return error ? <Notice tone="bad">This view could not be drawn: {messageOf(error)}</Notice> : children;
}

/** Counts the times that the reader has come back to this tab, when new runs may have been stored. */
function useReturns(): number {
  const [returns, setReturns] = useState(0);
  useEffect(() => {
    const count = () => document.hidden || setReturns((before) => before + 1);
    document.addEventListener("visibilitychange", count);
    return () => document.removeEventListener("visibilitychange", count);
  }, []);
  return returns;
}

/** It stays in place from one view of the scores to the next, so the catalog is at hand while it is loaded again. */
function WithCatalog({ view, children }: { view: string; children: (catalog: Catalog) => ComponentChildren }) {
  return <When loaded={useLoaded("catalog", loadCatalog, `${view} ${useReturns()}`)}>{children}</When>;
}

function Views({ view, params }: { view: string; params: Params }) {
  const [ScoreView, LiveView] = [own(SCORE_VIEWS, view), own(LIVE_VIEWS, view)];
  if (ScoreView) {
    return (
      <WithCatalog view={view}>
        {(catalog) => (
          <Guarded key={view}>
            <ScoreView catalog={catalog} params={params} />
          </Guarded>
        )}
      </WithCatalog>
    );
  }
  if (!LiveView) {
    return (
      <Empty title="There is no such view">
        Go to the <a href={link("overview")}>overview</a>.
      </Empty>
    );
  }
  if (!IS_LIVE) return <Empty title={`${titleOf(view)} needs the live server`} command="pawl serve" />;
  return (
    <Guarded key={view}>
      <LiveView params={params} />
    </Guarded>
  );
}

export function App() {
  const { view, params } = useRoute();
  const [access, setAccess] = useState(NEEDS_TOKEN && !token.get() ? "asking" : "open");
  useEffect(() => {
    const ask = () => {
      setAccess((before) => (token.get() || before === "refused" ? "refused" : "asking"));
      token.set("");
    };
    addEventListener(TOKEN_REFUSED, ask);
    return () => removeEventListener(TOKEN_REFUSED, ask);
  }, []);
  useEffect(() => {
    // The page has preloaded the catalog. Left unused, that copy would be stale by the time a view asked for it.
    if (IS_LIVE && !NEEDS_TOKEN && !own(SCORE_VIEWS, view)) loadCatalog().catch(() => {});
  }, []);
  useEffect(() => {
    document.title = [titleOf(view), params.dataset, "Pawl"].filter(Boolean).join(" · ");
  }, [view, params.dataset]);
  useEffect(() => {
    scrollTo(0, 0);
    // The link that led here may be gone, and the keyboard's place with it.
    if (document.activeElement === document.body) document.querySelector("main")?.focus({ preventScroll: true });
  }, [view]);
  const open = (given: string) => {
    token.set(given);
    setAccess("open");
  };
  return (
    <>
      <TopBar view={view} dataset={params.dataset} />
      <main tabIndex={-1}>
        {access === "open" ? (
          <Views view={view} params={params} />
        ) : (
          <TokenForm wasRefused={access === "refused"} onToken={open} />
        )}
      </main>
    </>
  );
}
