import { parse } from "csv-parse/browser/esm/sync";
import { useEffect, useState } from "preact/hooks";
import type { JobView } from "../../../service/api/routes/extractions.ts";
import { counted, NONE, whole } from "../base/format.ts";
import { link } from "../base/route.ts";
import { getJson, request } from "../data/server.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { Icon } from "../parts/icon.tsx";
import { Card, Notice, Scroll, Table, useFirst, When } from "../parts/layout.tsx";
import { StatusBadge } from "../parts/marks.tsx";

const POLL_MS = 400;
const RETRY_MS = 3000;

function Download({ name, label, content }: { name: string; label: string; content: () => Blob }) {
  const save = () => {
    const href = URL.createObjectURL(content());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  return (
    <button type="button" onClick={save} aria-label={`Download ${name}`}>
      <Icon name="download" /> {label}
    </button>
  );
}

function CsvTable({ name, file, rows: [headers = [], ...rows] }: { name: string; file: Blob; rows: string[][] }) {
  const [shown, more] = useFirst(rows, 25);
  const kinds = headers.map((_, column) =>
    rows.every((row) => /^(-?\d+(\.\d+)?)?$/.test(row[column] ?? "")) ? "figure" : "nowrap",
  );
  return (
    <Card
      title={name}
      note={counted(rows.length, "row")}
      tools={<Download name={name} label="CSV" content={() => file} />}
    >
      <Scroll>
        <table>
          <thead>
            <tr>
              {headers.map((header, column) => (
                <th key={column} scope="col" class={kinds[column]}>
                  {header}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((row, index) => (
              <tr key={index}>
                {row.map((cell, column) => (
                  <td key={column} class={kinds[column]}>
                    {cell}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroll>
      {more}
    </Card>
  );
}

function JobTable({ job, name }: { job: string; name: string }) {
  const loaded = useLoaded(name, async () => {
    const file = await (await request(`api/extractions/${job}/tables/${encodeURIComponent(name)}`)).blob();
    return { file, rows: parse(await file.text()) };
  });
  return <When loaded={loaded}>{(table) => <CsvTable name={name} {...table} />}</When>;
}

function Records({ records }: Pick<JobView, "records">) {
  const [shown, more] = useFirst(records, 25);
  const json = () => new Blob([`${JSON.stringify(records, null, 2)}\n`], { type: "application/json" });
  return (
    <Card
      title="Records"
      note={whole(records.length)}
      tools={<Download name="records.json" label="JSON" content={json} />}
    >
      <Table headers={["Document", "Dataset", "Status", "Problems", ""]}>
        {shown.map(({ id, file, dataset, status, problems }) => (
          <tr key={file}>
            <td class="name" title={file}>
              {file}
            </td>
            <td class="nowrap">{dataset ?? NONE}</td>
            <td>
              <StatusBadge status={status} />
            </td>
            <td class="wide note">
              {problems[0]}
              {problems.length > 1 && `, and ${problems.length - 1} more`}
            </td>
            <td class="figure">
              {status !== "failed" && <a href={link("review", { id })}>{status === "review" ? "Review" : "Correct"}</a>}
            </td>
          </tr>
        ))}
      </Table>
      {more}
    </Card>
  );
}

function Progress({ status, progress: { done, total } }: JobView) {
  return (
    <Card
      title={status === "queued" ? "Queued" : "Extracting"}
      note={`${whole(done)} of ${counted(total, "document")}`}
    >
      <div class="padded">
        <progress aria-label="Documents done" max={total} value={done} />
      </div>
    </Card>
  );
}

export function Job({ id }: { id: string }) {
  const [polls, setPolls] = useState(0);
  const [hasLoaded, setHasLoaded] = useState(false);
  const loaded = useLoaded(id, () => getJson<JobView>(`api/extractions/${encodeURIComponent(id)}`), polls);
  useEffect(() => {
    if (loaded.state === "ready") setHasLoaded(true);
    const isRunning = loaded.state === "ready" && (loaded.data.status === "queued" || loaded.data.status === "running");
    // A job outlives a restart of the server, so one that was seen is asked for again.
    if (!isRunning && !(loaded.state === "failed" && hasLoaded)) return;
    const timer = setTimeout(() => setPolls(polls + 1), isRunning ? POLL_MS : RETRY_MS);
    return () => clearTimeout(timer);
  }, [loaded]);
  const content = (job: JobView) => {
    if (job.status === "failed") return <Notice tone="bad">The job failed: {job.error}</Notice>;
    if (job.status !== "done") return <Progress {...job} />;
    return (
      <>
        <Records records={job.records} />
        {job.tables.map((name) => (
          <JobTable key={name} job={job.id} name={name} />
        ))}
      </>
    );
  };
  return <When loaded={loaded}>{content}</When>;
}
