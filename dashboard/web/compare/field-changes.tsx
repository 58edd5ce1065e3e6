import { ALPHA } from "../../../evaluators/statistics/statistics.ts";
import { intervalOf, score, signed } from "../base/format.ts";
import { Card, Table } from "../parts/layout.tsx";
import { Delta, toneOf } from "../parts/marks.tsx";
import type { Movement } from "./use-changes.ts";

export function intervalText({ tested }: Movement): string {
  if (!tested) return "…";
  return tested.interval?.every((end) => end === 0) ? "unchanged" : intervalOf(tested.interval, signed);
}

/** The change as a dot on its interval. The dot is hollow unless the gate's test, too, tells it from chance. */
function Whisker({ movement, range: [least, most] }: { movement: Movement; range: [number, number] }) {
  const change = movement.after - movement.before;
  const interval = movement.tested?.interval;
  const [low, high] = interval ?? [change, change];
  const x = (value: number) => `${4 + (92 * (value - least)) / (most - least)}%`;
  const { pGain = 1, pLoss = 1 } = movement.tested ?? {};
  const isClear = (low > 0 || high < 0) && Math.min(pGain, pLoss) <= ALPHA;
  return (
    <svg class={`whisker ${isClear ? toneOf(change) : "plain"}`} aria-hidden="true">
      <line class="zero" x1={x(0)} x2={x(0)} y1="0" y2="100%" />
      <line class="span" x1={x(low)} x2={x(high)} y1="50%" y2="50%" />
      <circle class={isClear ? undefined : "hollow"} cx={x(change)} cy="50%" r="3.5" />
    </svg>
  );
}

interface Props {
  fields: Movement[];
  selected: string | undefined;
  onSelect: (field: string | undefined) => void;
}

export function FieldChanges({ fields, selected, onSelect }: Props) {
  const ends = fields.flatMap(({ before, after, tested }) => tested?.interval ?? after - before);
  const range: [number, number] = [Math.min(-0.02, ...ends), Math.max(0.02, ...ends)];
  return (
    <Card title="Fields" note="F1, and the change with its 95% interval">
      {fields.length ? (
        <Table headers={["Field", "#Before", "#After", "#Change", "", "#Interval"]}>
          {fields.map((movement) => {
            const { name, before, after } = movement;
            return (
              <tr key={name} class={name === selected ? "selected" : undefined}>
                <th scope="row">
                  <button
                    type="button"
                    class="bare"
                    title="List only the documents in which it changed"
                    aria-pressed={name === selected}
                    onClick={() => onSelect(name === selected ? undefined : name)}
                  >
                    {name}
                  </button>
                </th>
                <td class="figure note">{score(before)}</td>
                <td class="figure">{score(after)}</td>
                <td class="figure">
                  <Delta value={after - before} />
                </td>
                <td class="plotted">
                  <Whisker movement={movement} range={range} />
                </td>
                <td class="figure note" aria-busy={!movement.tested}>
                  {intervalText(movement)}
                </td>
              </tr>
            );
          })}
        </Table>
      ) : (
        <p class="nothing">These runs score no fields.</p>
      )}
    </Card>
  );
}
