import { useMemo } from "preact/hooks";
import { ratio } from "../../../evaluators/statistics/statistics.ts";
import { type DocumentPair, documentChanges, EPSILON } from "../../../evaluators/summary/comparison.ts";
import { fieldMeasure } from "../../../evaluators/summary/document-score.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import { own } from "../../../pipeline/base/own.ts";
import { mainScore, score, whole } from "../base/format.ts";
import { link } from "../base/route.ts";
import { Icon } from "../parts/icon.tsx";
import { Card, Table, useFirst } from "../parts/layout.tsx";
import { Delta } from "../parts/marks.tsx";

interface Moved {
  pair: DocumentPair;
  before: number;
  after: number;
}

interface Props {
  pairs: readonly DocumentPair[];
  runs: [Run, Run];
  /** Then documents are judged by this field alone. */
  field: string | undefined;
  onClear: () => void;
}

function List({
  title,
  moved,
  runs: [a, b],
  field,
  onClear,
}: Omit<Props, "pairs"> & { title: string; moved: Moved[] }) {
  const [shown, more] = useFirst(moved, 8);
  const tools = field && (
    <button type="button" onClick={onClear}>
      {field} <Icon name="cross" label="Show all fields" />
    </button>
  );
  return (
    <Card title={title} note={whole(moved.length)} tools={tools}>
      {moved.length ? (
        <Table headers={["Document", "Fields that changed", "#Before", "#After", "#Change"]}>
          {shown.map(({ pair, before, after }) => {
            const { file } = pair[1];
            const fields = documentChanges([pair], mainScore(b))[0]?.fields.join(", ") ?? field;
            return (
              <tr key={file}>
                <td class="name">
                  <a title={file} href={link("document", { dataset: b.dataset, run: b.id, file, a: a.id, b: b.id })}>
                    {file}
                  </a>
                </td>
                <td class="clipped note" title={fields}>
                  {fields}
                </td>
                <td class="figure note">{score(before)}</td>
                <td class="figure">{score(after)}</td>
                <td class="figure">
                  <Delta value={after - before} />
                </td>
              </tr>
            );
          })}
        </Table>
      ) : (
        <p class="nothing">No document got {title.toLowerCase()}.</p>
      )}
      {more}
    </Card>
  );
}

/** The largest change first. Which fields changed is worked out only for the rows on show. */
export function MovedDocuments({ pairs, ...props }: Props) {
  const { field, runs } = props;
  const moved = useMemo(() => {
    const main = mainScore(runs[1]);
    const scoreOf = (one: DocumentPair[0]) =>
      field ? ratio(fieldMeasure(field)(one) ?? [1, 1]) : (own(one.scores, main) ?? 1);
    return pairs
      .map((pair) => ({ pair, before: scoreOf(pair[0]), after: scoreOf(pair[1]) }))
      .filter(({ before, after }) => Math.abs(after - before) > EPSILON)
      .sort((a, b) => Math.abs(b.after - b.before) - Math.abs(a.after - a.before));
  }, [pairs, field]);
  return (
    <div class="columns">
      <List {...props} title="Better" moved={moved.filter(({ before, after }) => after > before)} />
      <List {...props} title="Worse" moved={moved.filter(({ before, after }) => after < before)} />
    </div>
  );
}
