import type { ComponentChild } from "preact";
import type { Monitor } from "../../../service/audit/monitors.ts";
import { counted, duration, percent, whole } from "../base/format.ts";
import { go, type Params } from "../base/route.ts";
import { getJson } from "../data/server.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { Switch } from "../parts/controls.tsx";
import { Icon } from "../parts/icon.tsx";
import { Card, Empty, Heading, Notice, When } from "../parts/layout.tsx";
import { Badge, Bar, Tile } from "../parts/marks.tsx";

const PERIODS = [1, 7, 30].map((days): [string, string] => [String(days), counted(days, "day")]);

function Facts({ title, none, children }: { title: string; none: string; children: ComponentChild[] }) {
  return (
    <div class="tile">
      <h3>{title}</h3>
      {children.length ? <ul class="facts">{children}</ul> : <p class="note">{none}</p>}
    </div>
  );
}

function MonitorCard({ monitor }: { monitor: Monitor }) {
  const { alerts, failures, drift } = monitor;
  const empty = Object.entries(monitor.emptyRates)
    .filter(([, rate]) => rate > 0)
    .sort((a, b) => b[1] - a[1]);
  const state = alerts.length ? (
    <Badge tone="bad" icon="warning">
      {counted(alerts.length, "alert")}
    </Badge>
  ) : (
    <Badge tone="good">within thresholds</Badge>
  );
  return (
    <Card title={monitor.dataset ?? "No dataset"} note={state}>
      {alerts.map((alert) => (
        <Notice key={alert} tone="bad">
          {alert}.
        </Notice>
      ))}
      <div class="tiles">
        <Tile label="documents" value={whole(monitor.documents)} />
        <Tile label="failed" value={percent(monitor.failureRate)} />
        <Tile label="sent to review" value={percent(monitor.reviewRate)} />
        <Tile label="OCR failures" value={whole(monitor.ocrFailures)} />
        <Tile label="p95 latency" value={duration(monitor.p95Seconds * 1000)} />
      </div>
      <div class="tiles wide-tiles">
        <Facts title="fields left empty" none="Every field had a value.">
          {empty.map(([field, rate]) => (
            <li key={field}>
              <span>{field}</span> <Bar value={rate} /> <span class="figure">{percent(rate)}</span>
            </li>
          ))}
        </Facts>
        <Facts title="failures" none="No document failed.">
          {failures.map(({ node, kind, documents }) => (
            <li key={`${node} ${kind}`}>
              <span>
                {kind} <span class="note">at {node}</span>
              </span>
              <span class="figure">{whole(documents)}</span>
            </li>
          ))}
        </Facts>
        <Facts title="drift" none="No rate has moved by more than chance.">
          {drift.map(({ measure, before, after }) => (
            <li key={measure}>
              <span>{measure}</span>
              <span class="figure">
                {percent(before)} <Icon name="arrow" label="to" /> {percent(after)}
              </span>
            </li>
          ))}
        </Facts>
      </div>
    </Card>
  );
}

export function Health({ params }: { params: Params }) {
  const days = Number(params.days) > 0 ? Number(params.days) : 7;
  const loaded = useLoaded(String(days), () => getJson<{ monitors: Monitor[] }>(`api/status?days=${days}`));
  const period = `the last ${counted(days, "day")}`;
  return (
    <>
      <Heading title="Health" note={`Production in ${period}, against the period before`}>
        <Switch
          label="Period"
          value={String(days)}
          onChange={(chosen) => go("health", { days: chosen })}
          choices={PERIODS}
        />
      </Heading>
      <When loaded={loaded}>
        {({ monitors }) =>
          monitors.length ? (
            monitors.map((monitor) => <MonitorCard key={monitor.dataset} monitor={monitor} />)
          ) : (
            <Empty title={`Nothing was extracted in ${period}`} command="pawl extract PATH --out DIR">
              The monitors watch every document that the command or an upload processes.
            </Empty>
          )
        }
      </When>
    </>
  );
}
