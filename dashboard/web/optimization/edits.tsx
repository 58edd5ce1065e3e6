import type { EditResult } from "../../../optimizer/search/edit.ts";
import { sentence, whole } from "../base/format.ts";
import { Card, Table } from "../parts/layout.tsx";
import type { Tone } from "../parts/marks.tsx";
import { Badge } from "../parts/marks.tsx";

const TONES: Record<EditResult["outcome"], Tone> = { kept: "good", undone: "bad", refused: "warn" };

/** One prompt's edits, in the pull request's terms. Those that were kept come first. */
export function Edits({ prompt, edits }: { prompt: string; edits: EditResult[] }) {
  const kept = edits.filter(({ outcome }) => outcome === "kept");
  const unit = edits[0]?.unit;
  return (
    <Card
      title={`Edits to ${prompt}`}
      note={`${kept.length} of ${edits.length} kept; the counts are of ${unit} on train`}
    >
      <Table headers={["Field", "Outcome", "Edit, and the mistake that it mends", "#Mended", "#Broke", "#Round"]}>
        {[...kept, ...edits.filter((one) => !kept.includes(one))].map((one, index) => {
          const count = (cells: number) => (one.outcome === "refused" ? "-" : whole(cells));
          return (
            <tr key={index}>
              <th scope="row">{one.summary ? (one.edit.field ?? "all") : "-"}</th>
              <td>
                <Badge tone={TONES[one.outcome]}>{one.outcome}</Badge>
              </td>
              <td class="prose">
                {one.summary || "Its text is not kept."}
                <p class="note">
                  {one.mistake && `Mistake: ${one.mistake.replace(/\.$/, "")}. `}
                  {one.reason && sentence(`${one.outcome}, since ${one.reason}`)}
                </p>
              </td>
              <td class="figure">{count(one.mended)}</td>
              <td class="figure">{count(one.broke)}</td>
              <td class="figure note">{one.round}</td>
            </tr>
          );
        })}
      </Table>
    </Card>
  );
}
