import { expect, test } from "vitest";
import { withLabelledDates } from "../../../evaluators/extraction/dates-as-text.ts";
import { rowsOf, TEXT } from "../../support/fields.ts";

test.each([
  ["2018-03-05", "5 March 2018", "2018-03-05"],
  ["2018-03-05", "05/03/2018", "2018-03-05"],
  ["2018-05-03", "05/03/2018", "05/03/2018"],
  ["2018-03-05", "6 March 2018", "6 March 2018"],
  ["5 March 2018", "05/03/2018", "05/03/2018"],
])("against the label %s, the text %s is scored as %s", (label, printed, scored) => {
  const fields = { day: TEXT, rows: rowsOf({ day: TEXT }) };
  const record = (day) => ({ day, rows: [{ day }] });
  expect(withLabelledDates(fields, record(label), record(printed), ["en-GB"])).toEqual(record(scored));
});
