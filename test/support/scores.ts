const CELL = { c: [1, 0, 0, 0], w: [0, 1, 0, 0], m: [0, 0, 1, 0], i: [0, 0, 0, 1] };

/** A document's scores. `cells` gives each field a letter: correct, wrong, missed or invented; `-` is no cell. */
export function scored(file, cells, { scores = {}, ...rest } = {}) {
  const given = Object.entries(cells).filter(([, outcome]) => outcome !== "-");
  const count = (letters) => given.filter(([, outcome]) => letters.includes(outcome)).length;
  const whole = 2 * count("cw") + count("mi");
  return {
    ...{ file, group: file, split: "test", label: "", status: "accepted", failure: null },
    ...{ confidences: [], mistakes: {}, ...rest },
    counts: Object.fromEntries(given.map(([name, outcome]) => [name, CELL[outcome]])),
    scores: { extraction: whole ? (2 * count("c")) / whole : null, ...scores },
  };
}

/** A run, a document for each letter: `{ total: "ccw" }` is three documents, the last with a wrong total. */
export function scoredRun(columns, extra = () => ({})) {
  return [...Object.values(columns)[0]].map((_, index) =>
    scored(
      `doc-${index}`,
      Object.fromEntries(Object.entries(columns).map(([name, letters]) => [name, letters[index]])),
      extra(index),
    ),
  );
}
