import { expect, test } from "vitest";
import { leavesOf } from "../../../pipeline/records/fields.ts";
import { fromJsonSchema, toJsonSchema } from "../../../pipeline/records/json-schema.ts";
import { DATE, listOf, objectOf, rowsOf, TEXT } from "../../support/fields.ts";

const [STRING, NUMBER, NULL] = [{ type: "string" }, { type: "number" }, { type: "null" }];
const object = (properties, required) => ({ type: "object", properties, required });
const array = (items) => ({ type: "array", items });
const $defs = {
  "a/b c": { type: "string", format: "date" },
  Kind: { enum: ["a", "b"] },
  Party: object({ name: STRING }),
};
const KIND = { type: "enum", values: ["a", "b"] };

test.each([
  ["a nullable type", { type: ["integer", "null"] }, NUMBER],
  ["anyOf with null", { anyOf: [NULL, { type: "string", format: "date-time" }] }, DATE],
  ["a decimal that may be a string", { anyOf: [NUMBER, STRING] }, NUMBER],
  ["an escaped reference", { $ref: "#/$defs/a~1b%20c" }, DATE],
  ["a reference beside a type", { type: "string", $ref: "#/$defs/Kind" }, KIND],
  [
    "a nullable reference",
    { anyOf: [{ $ref: "#/$defs/Party" }, NULL], description: "Who" },
    { ...objectOf({ name: TEXT }), description: "Who" },
  ],
  ["constants", { oneOf: [{ const: "a" }, { const: "b" }, NULL] }, KIND],
  ["any string, or a listed one", { anyOf: [STRING, { enum: ["a"] }] }, TEXT],
  ["listed numbers", { enum: [7, 19] }, NUMBER],
  ["allOf", { allOf: [{ $ref: "#/$defs/Party" }, object({ age: NUMBER })] }, objectOf({ name: TEXT, age: NUMBER })],
  [
    "a tagged union",
    { oneOf: [object({ kind: { const: "a" }, x: NUMBER }, ["x"]), object({ kind: { const: "b" } })] },
    objectOf({ kind: KIND, x: NUMBER }),
  ],
  [
    "one of two lists",
    { anyOf: [array(object({ a: STRING })), array(object({ b: STRING }))] },
    rowsOf({ a: TEXT, b: TEXT }),
  ],
  ["lists in a list", array(array(NUMBER)), listOf(listOf(NUMBER))],
  ["a tuple", { type: "array", prefixItems: [NUMBER, NUMBER], items: false }, listOf(NUMBER)],
  ["a tolerance", { ...NUMBER, "x-type": "money", "x-tolerance": 0.01 }, { type: "money", tolerance: 0.01 }],
])("%s", (_, schema, field) => {
  expect(fromJsonSchema({ ...object({ it: schema }), $defs }, "s.json")).toEqual({ it: field });
});

test("a key that is required but may be null is no required value", () => {
  const properties = {
    a: STRING,
    b: { type: ["string", "null"] },
    c: { anyOf: [STRING, NULL] },
    d: { ...STRING, nullable: true },
  };
  const fields = fromJsonSchema(object(properties, Object.keys(properties)), "s.json");
  expect(fields).toEqual({ a: { ...TEXT, required: true }, b: TEXT, c: TEXT, d: TEXT });
});

test("a schema that refers to itself is unrolled three times", () => {
  const fields = fromJsonSchema(object({ name: STRING, parts: { anyOf: [array({ $ref: "#" }), NULL] } }), "s.json");
  expect(leavesOf(fields).map(({ name }) => name)).toEqual([
    "name",
    "parts.name",
    "parts.parts.name",
    "parts.parts.parts.name",
  ]);
});

test("the schema that Pawl writes reads back as the same fields", () => {
  const fields = {
    iban: { type: "id", required: true, sensitive: true, match: "loose" },
    kind: KIND,
    items: { ...rowsOf({ sum: { type: "money", tolerance: 0.01 }, days: listOf(DATE) }), critical: true },
  };
  expect(fromJsonSchema(JSON.parse(JSON.stringify(toJsonSchema({ fields, sections: [] }))), "s.json")).toEqual(fields);
});

const tangle = Object.fromEntries([..."abcdefgh"].map((name) => [name, { $ref: `#/$defs/${name}` }]));

test.each([
  [object({ a: { $ref: "other.json#/a" } }), "s.json: a refers to other.json#/a, which is not in this file"],
  [object({ a: { $ref: "#anchor" } }), "s.json: a refers to #anchor"],
  [object({ a: { $ref: "#/%" } }), "s.json: a refers to #/%"],
  [object({ a: { type: 3 } }), "s.json: a is not valid JSON Schema"],
  [array(STRING), 's.json: the root must be an object with "properties"'],
  [
    { ...object(tangle), $defs: Object.fromEntries(Object.keys(tangle).map((name) => [name, object(tangle)])) },
    "too many fields",
  ],
])("an unusable schema is refused with its cause (%#)", (schema, message) => {
  expect(() => fromJsonSchema(schema, "s.json")).toThrow(message);
});
