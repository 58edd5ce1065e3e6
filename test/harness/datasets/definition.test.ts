import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readDefinition } from "../../../harness/datasets/definition.ts";
import { leavesOf } from "../../../pipeline/records/fields.ts";
import { scratch } from "../../support/scratch.ts";

const read = (yaml, files = {}) => readDefinition({ root: "." }, "bills", scratch({ "dataset.yaml": yaml, ...files }));
const YAML = "locale: de-DE\nfields:\n  total:\n    type: money\n    tolerance: 0.5\n    critical: true\n";

test.each([
  ["UTF-16 and CRLF", iconv.encode(YAML.replaceAll("\n", "\r\n"), "utf-16")],
  ["tabs", YAML.replaceAll("  ", "\t")],
  ["a tab among spaces", YAML.replace("    tolerance", "\ttolerance")],
  ["non-breaking spaces", YAML.replaceAll(" ", "\u00a0")],
  [
    "values as typed",
    YAML.replace("de-DE", "de_DE").replace("money", "“Money”").replace("0.5", "0,5").replace("true", "Yes"),
  ],
])("dataset.yaml with %s reads as a clean one", (_, yaml) => {
  const { locale, fields } = read(yaml);
  expect([locale, fields]).toEqual(["de-DE", { total: { type: "money", tolerance: 0.5, critical: true } }]);
});

test("listed values stay as they were typed", () => {
  expect(read("fields:\n  code: { type: enum, values: [007, 1.50, true] }").fields.code.values).toEqual([
    "007",
    "1.50",
    "true",
  ]);
});

test("match and similarity pass inwards, but an id is never fuzzy unasked", () => {
  const { fields } = read(
    "match: fuzzy\nfields:\n  a: id\n  b: { type: text, match: exact }\n  c: { type: list, of: text, similarity: 0.7 }",
  );
  expect(leavesOf(fields).map(({ field }) => [field.match, field.similarity])).toEqual([
    ["loose", undefined],
    ["exact", undefined],
    ["fuzzy", 0.7],
  ]);
});

test("a JSON Schema stands in for fields", () => {
  const { fields } = read("schema: .\\s\\schema.json\nmatch: loose", {
    "s/schema.json": '{"properties": {"a": {"type": "string"}}}',
  });
  expect(fields).toEqual({ a: { type: "text", match: "loose" } });
});

test.each([
  [
    YAML.replace("critical", "critcal"),
    'dataset.yaml:6: "fields.total.critcal" is not a known setting. Did you mean "critical"?',
  ],
  [YAML.replace("money", "cash"), "dataset.yaml:4: fields.total.type should be text, id, number, money"],
  ["fields:\n  a: text\n  b:\n", "dataset.yaml:3: fields.b.type should be"],
  ["fields:\n  a: text\n  a: id\n", "dataset.yaml:3: Map keys must be unique"],
  ["fields:\n  a_b: text\n  AB: id\n", "only in case or punctuation"],
  ["fields:\n  a: enum\n", 'dataset.yaml:2: a: "values" and the type enum go together'],
  ["fields:\n  a: list\n", 'a list needs either "fields" for rows or "of"'],
  ["fields:\n  a: { type: text, tolerance: 1 }\n", "a tolerance is for amounts and dates"],
  ["fields:\n  a: { type: text, similarity: 0.8 }\n", 'dataset.yaml:2: a: a similarity needs "match: fuzzy"'],
  ["fields:\n  a.b: text\n  a: { type: object, fields: { b: text } }\n", "two fields are named a.b"],
  ["locale: en-US\ndescription: *new*\n", "dataset.yaml:2: *new* names no anchor"],
  ["fields: &all\n  a: { type: object, fields: *all }\n", "dataset.yaml:2: *all names no anchor"],
  ["locale: German\n", 'such as "en-GB"'],
  ["format: 2\n", "Upgrade Pawl"],
  ["schema: none.json\n", "none.json: there is no such file"],
])("%j is refused with its line and cause", (yaml, message) => {
  expect(() => read(yaml)).toThrow(message);
});
