import { useState } from "preact/hooks";
import { messageOf } from "../../../pipeline/base/errors.ts";
import { counted } from "../base/format.ts";
import { go, type Params } from "../base/route.ts";
import { getJson, request } from "../data/server.ts";
import { useLoaded } from "../data/use-loaded.ts";
import { options, Select } from "../parts/controls.tsx";
import { Icon } from "../parts/icon.tsx";
import { Empty, Heading, Notice } from "../parts/layout.tsx";
import { Job } from "./job.tsx";

export function Extract({ params }: { params: Params }) {
  const datasets = useLoaded("datasets", () => getJson<string[]>("ui/datasets"));
  const [dataset, setDataset] = useState(params.as ?? "");
  const [isOver, setOver] = useState(false);
  const [sending, setSending] = useState(0);
  const [error, setError] = useState<string | null>(null);

  const upload = async (files: File[]) => {
    if (!files.length || sending) return;
    const body = new FormData();
    for (const file of files) body.append("files", file);
    if (dataset) body.append("dataset", dataset);
    setSending(files.length);
    setError(null);
    try {
      const { id } = await (await request("api/extractions", { method: "POST", body })).json();
      go("extract", { as: dataset, job: id });
    } catch (failure) {
      setError(messageOf(failure));
    }
    setSending(0);
  };
  const drop = (event: DragEvent) => {
    event.preventDefault();
    setOver(false);
    const hasFolder = [...(event.dataTransfer?.items ?? [])].some((item) => item.webkitGetAsEntry()?.isDirectory);
    if (hasFolder) setError("A folder cannot be uploaded. Drop the files in it, or run pawl extract on it.");
    else upload([...(event.dataTransfer?.files ?? [])]);
  };
  const hover = (event: DragEvent) => {
    event.preventDefault();
    setOver(true);
  };
  return (
    <>
      <Heading title="Extract" note="Documents in, records and tables out">
        <Select label="Read as" value={dataset} onChange={setDataset}>
          <option value="">whatever fits</option>
          {options(datasets.state === "ready" ? datasets.data : [dataset].filter(Boolean))}
        </Select>
      </Heading>
      <label
        class={`drop ${isOver ? "over" : ""} ${params.job ? "low" : ""}`}
        onDragOver={hover}
        onDragLeave={() => setOver(false)}
        onDrop={drop}
      >
        <input
          type="file"
          multiple
          aria-label="Files to extract"
          onChange={({ currentTarget }) => {
            upload([...(currentTarget.files ?? [])]);
            // Choosing the same files again must count as a change.
            currentTarget.value = "";
          }}
        />
        <Icon name="upload" />
        <b role="status">{sending ? `Uploading ${counted(sending, "file")}…` : "Drop files here, or choose them"}</b>
        <span class="note">PDF, scans and photos, Word, Excel, HTML, XML, CSV and text</span>
      </label>
      {error && <Notice tone="bad">{error}</Notice>}
      {params.job ? (
        <Job key={params.job} id={params.job} />
      ) : (
        <Empty title="Nothing uploaded yet" command="pawl extract PATH --out DIR">
          The tables appear here. For a whole folder, the command does the same.
        </Empty>
      )}
    </>
  );
}
