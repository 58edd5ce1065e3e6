import { diffChars } from "diff";
import { Fragment } from "preact";
import type { ShownCell } from "../../views/document.ts";
import { counted, NONE } from "../base/format.ts";
import { Icon, type IconName } from "../parts/icon.tsx";
import { Card, Table, useFirst } from "../parts/layout.tsx";
import { Badge, type Tone } from "../parts/marks.tsx";
import { cellId, type PairedList } from "./paired-rows.ts";

interface Selection {
  selected: string | null;
  onSelect: (id: string) => void;
}

const OUTCOMES: Record<ShownCell["outcome"], { tone: Tone; icon: IconName }> = {
  correct: { tone: "good", icon: "check" },
  wrong: { tone: "bad", icon: "cross" },
  missed: { tone: "warn", icon: "minus" },
  invented: { tone: "bad", icon: "plus" },
  unlabelled: { tone: "plain", icon: "dot" },
};

const MOST_EDITS = 60;

export const isFaulty = ({ outcome }: ShownCell) => outcome !== "correct" && outcome !== "unlabelled";

/** A value, with the characters marked that a nearly equal one lacks. One letter in an address is easily missed. */
function Against({ text, other }: { text: string | undefined; other: string | undefined }) {
  if (text === undefined) return <span class="note">{NONE}</span>;
  const maxEditLength = Math.min(MOST_EDITS, (text.length + (other?.length ?? 0)) / 3);
  const parts = other === undefined ? undefined : diffChars(other, text, { ignoreCase: true, maxEditLength });
  if (!parts) return text;
  return parts.map(
    ({ added, removed, value }, index) => !removed && (added ? <mark key={index}>{value}</mark> : value),
  );
}

/** Why the engine chose the selected value. */
function Account({ cell, columns }: { cell: ShownCell; columns: number }) {
  const facts = [
    cell.reason,
    cell.confidence !== null && `Confidence ${cell.confidence.toFixed(2)}.`,
    cell.found && !cell.source && "It has no place on the page.",
  ].filter(Boolean);
  if (!facts.length) return null;
  return (
    <tr class="selected account">
      <td colSpan={columns}>{facts.join(" ")}</td>
    </tr>
  );
}

export function SingleValues({ cells, selected, onSelect }: Selection & { cells: ShownCell[] }) {
  const right = cells.filter(({ outcome }) => outcome === "correct").length;
  return (
    <Card title="Values" note={`${right} of ${right + cells.filter(isFaulty).length} right`}>
      <Table headers={["Field", "Label", "Output", "Outcome"]}>
        {cells.map((cell) => {
          const id = cellId(cell);
          return (
            <Fragment key={id}>
              <tr class={id === selected ? "selected" : undefined} onClick={() => onSelect(id)}>
                <th scope="row">
                  <button type="button" class="bare" aria-pressed={id === selected}>
                    {cell.field}
                  </button>
                </th>
                <td class="datum">
                  <Against text={cell.expected?.text} other={cell.outcome === "wrong" ? cell.found?.text : undefined} />
                </td>
                <td class="datum">
                  <Against text={cell.found?.text} other={cell.outcome === "wrong" ? cell.expected?.text : undefined} />
                </td>
                <td>
                  <Badge {...OUTCOMES[cell.outcome]}>{cell.outcome}</Badge>
                </td>
              </tr>
              {id === selected && <Account cell={cell} columns={4} />}
            </Fragment>
          );
        })}
      </Table>
    </Card>
  );
}

function RowCell({ cell, selected, onSelect }: Selection & { cell: ShownCell }) {
  const { tone, icon } = OUTCOMES[cell.outcome];
  const id = cellId(cell);
  return (
    <button type="button" class="bare cell" aria-pressed={id === selected} onClick={() => onSelect(id)}>
      <span class={isFaulty(cell) ? tone : undefined}>
        {isFaulty(cell) && <Icon name={icon} label={cell.outcome} />} {cell.found?.text ?? "missed"}
      </span>
      {isFaulty(cell) && (
        <span class="note">{cell.expected ? `label: ${cell.expected.text}` : "not in the label"}</span>
      )}
    </button>
  );
}

export function ListRows({ list: { name, fields, rows }, ...selection }: Selection & { list: PairedList }) {
  const [shown, more] = useFirst(rows, 100);
  const paired = rows.filter(({ expected, found }) => expected && found).length;
  const headers = fields.map((field) => field.slice(name.length + 1) || "value");
  return (
    <Card
      title={name}
      note={`${counted(paired, "row")} paired${rows.length > paired ? `, ${rows.length - paired} unpaired` : ""}`}
    >
      <Table headers={["Label · output", ...headers]}>
        {shown.map(({ expected, found, cells }) => {
          const chosen = cells.find((cell) => cellId(cell) === selection.selected);
          return (
            <Fragment key={`${expected} ${found}`}>
              <tr class={chosen && "selected"}>
                <th scope="row" class="note">
                  {expected ?? NONE} · {found ?? NONE}
                </th>
                {fields.map((field) => {
                  const cell = cells.find((one) => one.field === field);
                  return (
                    <td key={field} class="datum">
                      {cell && <RowCell cell={cell} {...selection} />}
                    </td>
                  );
                })}
              </tr>
              {chosen && <Account cell={chosen} columns={fields.length + 1} />}
            </Fragment>
          );
        })}
      </Table>
      {more}
    </Card>
  );
}
