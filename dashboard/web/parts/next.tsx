import type { NextStep } from "../../views/next-step.ts";
import { link } from "../base/route.ts";
import { IS_LIVE } from "../base/site.ts";
import { getJson } from "../data/server.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { Empty } from "./layout.tsx";
/** What to do next. `alone` if the page has nothing else to show. */
export function Next({ alone }: { alone?: boolean }) {
  const loaded = useLoaded("next", async () => (IS_LIVE ? getJson<NextStep | null>("ui/next-step") : null));
  if (loaded.state === "loading") return null;
  const step = loaded.state === "ready" ? loaded.data : null;
  const go = step?.view && <a href={link(step.view)}>Open the queue</a>;
  if (!alone) {
    return (
      step && (
        <p class="next">
          <b>Next: {step.title}.</b> {step.text} {go} {step.command && <code>{step.command}</code>}
        </p>
      )
    );
  }
  const { title, text, command } = step ?? {
    title: "No runs yet",
    text: "Score the labelled documents, and each dataset's history starts here.",
    command: "pawl eval",
  };
  return (
    <Empty title={title} command={command}>
      {text} {go}
    </Empty>
  );
}
