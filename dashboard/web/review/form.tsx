import { own } from "../../../pipeline/base/own.ts";
import type { Field, Fields, ListField } from "../../../pipeline/records/fields.ts";
import { type Path, pathText, type Values, valueAt } from "../../../pipeline/records/record.ts";
import { scalarText } from "../../../pipeline/values/parse.ts";
import type { ScalarField } from "../../../pipeline/values/scalar.ts";
import { isAmount } from "../../../pipeline/values/scalar.ts";
import type { Aids } from "../../views/aids.ts";
import { counted } from "../base/format.ts";
import { Icon } from "../parts/icon.tsx";
import { Card, Table } from "../parts/layout.tsx";
import { type Draft, edited, rowsAt, spliced } from "./draft.ts";
import type { Picked } from "./picking.ts";

export interface Editing {
  draft: Draft;
  /** The draft's values as they will be stored. */
  parsed: Values;
  /** What is wrong, by the path of each value at fault. */
  faults: Map<string, string[]>;
  onChange: (draft: Draft) => void;
  aids: Aids | null;
  /** What a click on the page, or a number key, would fill. */
  selected: Slot | null;
  onSelect: (selection: Slot) => void;
  /** Fills a value, or the column of a list, and moves on. */
  onPick: (selection: Slot, picked: Picked) => void;
  onColumn: (selection: Slot, table: number, column: number) => void;
}

/** One value, or with `column` one column of the list at `path`. */
export interface Slot {
  field: ScalarField;
  path: Path;
  column?: Path;
}

export const nameOf = ({ path, column }: Slot) =>
  column ? `${pathText(path)}: ${pathText(column) || "value"}` : pathText(path);

type Member<F> = { field: F; path: Path };

export const inputId = (name: string) => `value:${name}`;

export function focusOn(name: string | undefined): void {
  const input = document.getElementById(inputId(name ?? "")) ?? document.querySelector<HTMLElement>(".entry > *");
  input?.focus();
  if (input instanceof HTMLInputElement) input.select();
}

/** What a field holds, through its objects: single values, and lists. */
export function membersOf(field: Field, path: Path): { values: Member<ScalarField>[]; lists: Member<ListField>[] } {
  if (field.type === "list") return { values: [], lists: [{ field, path }] };
  if (field.type !== "object") return { values: [{ field, path }], lists: [] };
  const inner = Object.entries(field.fields).map(([key, member]) => membersOf(member, [...path, key]));
  return { values: inner.flatMap(({ values }) => values), lists: inner.flatMap(({ lists }) => lists) };
}

function textAt(values: Values, path: Path): string {
  const value = valueAt(values, path);
  return typeof value === "object" ? "" : scalarText(value);
}

function ValueInput({ field, path, editing }: Member<ScalarField> & { editing: Editing }) {
  const name = pathText(path);
  const [text, stored] = [textAt(editing.draft.values, path), textAt(editing.parsed, path)];
  const faults = editing.faults.get(name);
  const choices = field.type === "boolean" ? ["true", "false"] : field.values;
  const shared = {
    id: inputId(name),
    value: text,
    title: faults?.join("\n"),
    "aria-label": name,
    "aria-invalid": Boolean(faults),
    onFocus: () => editing.onSelect({ field, path }),
    onInput: (event: { currentTarget: { value: string } }) =>
      editing.onChange(edited(editing.draft, path, event.currentTarget.value)),
  };
  return (
    <span class={`entry ${field.type}`} data-selected={editing.selected !== null && nameOf(editing.selected) === name}>
      {choices ? (
        <select {...shared}>
          {["", ...choices].map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : (
        <input type="text" autocomplete="off" spellcheck={false} {...shared} />
      )}
      {faults && <Icon name="warning" />}
      {(isAmount(field.type) || field.type === "date") && stored !== text.trim() && (
        <span class="note">reads as {stored}</span>
      )}
    </span>
  );
}

/** The likeliest values, a click away. Those of the selected field are on the number keys. */
function Alternatives({ field, path, editing }: Member<ScalarField> & { editing: Editing }) {
  const name = pathText(path);
  const isSelected = editing.selected !== null && nameOf(editing.selected) === name;
  return (
    <fieldset class="alternatives" aria-label={`Values for ${name}`}>
      {own(editing.aids?.alternatives ?? {}, name)?.map(({ value, source }, index) => (
        <button
          key={index}
          type="button"
          // The number keys reach them.
          tabIndex={-1}
          title={`${source.quote}, on page ${source.page}`}
          aria-pressed={scalarText(value) === textAt(editing.parsed, path)}
          onClick={() => editing.onPick({ field, path }, { value, ...source })}
        >
          {isSelected && <kbd>{index + 1}</kbd>}
          <span>{scalarText(value)}</span>
        </button>
      ))}
    </fieldset>
  );
}

/** Chooses the table's column that fills one of a list's. While it is selected, a click on the page does too. */
function ColumnChoice({ selection, editing }: { selection: Slot; editing: Editing }) {
  const [{ aids, selected }, name] = [editing, nameOf(selection)];
  return (
    <span class="entry" data-selected={selected !== null && nameOf(selected) === name}>
      <select
        id={inputId(name)}
        aria-label={`Column for ${name}`}
        onFocus={() => editing.onSelect(selection)}
        onChange={({ currentTarget: { value } }) => {
          const [table, column] = value.split(" ").map(Number);
          if (table !== undefined && column !== undefined) editing.onColumn(selection, table, column);
        }}
      >
        <option value="">Column…</option>
        {aids?.tables.map((titles, table) => (
          <optgroup key={table} label={`Table ${table + 1}`}>
            {titles.map((title, column) => (
              <option key={column} value={`${table} ${column}`}>
                {title || `Column ${column + 1}`}
              </option>
            ))}
          </optgroup>
        ))}
      </select>
    </span>
  );
}

export const columnsOf = ({ field, path }: Member<ListField>): Slot[] =>
  membersOf(field.item, []).values.map((member) => ({ field: member.field, path, column: member.path }));

function List({ field, path, editing }: Member<ListField> & { editing: Editing }) {
  const rows = rowsAt(editing.draft.values, path).map((_, index) => membersOf(field.item, [...path, index]));
  const headers = membersOf(field.item, []).values.map((column) => pathText(column.path) || "value");
  const name = pathText(path);
  const hasTables = Boolean(editing.aids?.tables.length) && path.every((step) => typeof step === "string");
  const change = (index: number, action: "add" | "remove") => () =>
    editing.onChange(spliced(editing.draft, path, index, action));
  const add = (
    <button type="button" id={inputId(name)} onClick={change(rows.length, "add")}>
      <Icon name="plus" /> Add a row
    </button>
  );
  return (
    <>
      <Card title={name} note={counted(rows.length, "row")} tools={add}>
        {(rows.length > 0 || hasTables) && (
          <div class="row-entries">
            <Table headers={["Row", ...headers, ""]}>
              {hasTables && (
                <tr>
                  <td />
                  {columnsOf({ field, path }).map((selection) => (
                    <td key={nameOf(selection)}>
                      <ColumnChoice selection={selection} editing={editing} />
                    </td>
                  ))}
                  <td />
                </tr>
              )}
              {rows.map(({ values }, index) => (
                <tr key={index}>
                  <th scope="row" class="note">
                    {index + 1}
                  </th>
                  {values.map((member) => (
                    <td key={pathText(member.path)}>
                      <ValueInput {...member} editing={editing} />
                    </td>
                  ))}
                  <td class="figure">
                    <button type="button" class="quiet" title="Add a row above" onClick={change(index, "add")}>
                      <Icon name="plus" label={`Add a row above ${name} row ${index + 1}`} />
                    </button>
                    <button type="button" class="quiet" title="Remove this row" onClick={change(index, "remove")}>
                      <Icon name="cross" label={`Remove ${name} row ${index + 1}`} />
                    </button>
                  </td>
                </tr>
              ))}
            </Table>
          </div>
        )}
      </Card>
      {rows.flatMap(({ lists }) => lists.map((list) => <List key={pathText(list.path)} {...list} editing={editing} />))}
    </>
  );
}

export function RecordForm({ fields, editing }: { fields: Fields; editing: Editing }) {
  const { values, lists } = membersOf({ type: "object", fields }, []);
  return (
    <>
      {values.length > 0 && (
        <Card title="Values">
          <div class="entries">
            {values.map((member) => {
              const name = pathText(member.path);
              return (
                <div key={name}>
                  <label for={inputId(name)} title={member.field.description}>
                    {name}
                  </label>
                  <ValueInput {...member} editing={editing} />
                  <Alternatives {...member} editing={editing} />
                </div>
              );
            })}
          </div>
        </Card>
      )}
      {lists.map((list) => (
        <List key={pathText(list.path)} {...list} editing={editing} />
      ))}
    </>
  );
}
