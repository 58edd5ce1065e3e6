import { useState } from "preact/hooks";
import { own } from "../../../pipeline/base/own.ts";
import type { Fields } from "../../../pipeline/records/fields.ts";
import type { Aids, Place } from "../../views/aids.ts";
import { useKeys } from "../base/keys.ts";
import type { Draft } from "./draft.ts";
import { edited, withColumn } from "./draft.ts";
import type { Slot } from "./form.tsx";
import { columnsOf, focusOn, inputId, membersOf, nameOf } from "./form.tsx";
import type { Picked } from "./picking.ts";
import { columnAt, columnValues, pickedAt } from "./picking.ts";

/** Which value or column is being filled, and the keys and clicks that fill it. */
export function useSelection(
  fields: Fields,
  aids: Aids | null,
  update: (change: (draft: Draft) => Draft) => void,
  startsSelected: boolean,
) {
  const { values, lists } = membersOf({ type: "object", fields }, []);
  const order: Slot[] = [...values, ...(aids?.tables.length ? lists.flatMap(columnsOf) : [])];
  const [selected, setSelected] = useState<Slot | null>((startsSelected && order[0]) || null);
  const placeOf = (selection: Slot | null) => order.findIndex((one) => selection && nameOf(one) === nameOf(selection));
  /** The number keys and A would be typed into a field that kept the focus. */
  const select = (selection: Slot | null) => {
    setSelected(selection);
    document.querySelector("main")?.focus({ preventScroll: true });
    document.getElementById(inputId(selection ? nameOf(selection) : ""))?.scrollIntoView({ block: "nearest" });
  };
  const moveOn = (from: Slot) => select(placeOf(from) < 0 ? from : (order[placeOf(from) + 1] ?? null));
  const onPick = (selection: Slot, picked: Picked | null) => {
    update((draft) => edited(draft, selection.path, picked?.value ?? null, picked ?? undefined));
    moveOn(selection);
  };
  const onColumn = ({ field, path, column = [] }: Slot, table: number, index: number) => {
    if (aids) update((draft) => withColumn(draft, path, column, columnValues(aids, field, table, index)));
  };
  const onPoint = (area: Place) => {
    if (!selected || !aids) return;
    const [picked, column] = [pickedAt(aids, selected.field, area), columnAt(aids, area)];
    if (!selected.column && picked) onPick(selected, picked);
    if (!selected.column || !column) return;
    onColumn(selected, ...column);
    moveOn(selected);
  };

  const value = selected && !selected.column ? selected : undefined;
  const alternatives = (value && own(aids?.alternatives ?? {}, nameOf(value))) || [];
  const step = (by: number) => () =>
    select(order.at(selected ? (placeOf(selected) + by) % order.length : Math.min(0, by)) ?? null);
  useKeys({
    ...Object.fromEntries(
      alternatives.map((one, index) => [index + 1, () => value && onPick(value, { value: one.value, ...one.source })]),
    ),
    0: value && (() => onPick(value, null)),
    ArrowDown: step(1),
    ArrowUp: step(-1),
    Enter: selected
      ? () => (document.activeElement?.id === inputId(nameOf(selected)) ? moveOn(selected) : focusOn(nameOf(selected)))
      : undefined,
  });
  return { selected, onSelect: setSelected, onPick, onColumn, onPoint: selected && aids ? onPoint : undefined };
}
