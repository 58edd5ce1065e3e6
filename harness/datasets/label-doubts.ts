import { compareCells } from "../../evaluators/extraction/cells.ts";
import { occurrencesOf } from "../../pipeline/locate/locate.ts";
import { parseDocument } from "../../pipeline/locate/parsed-document.ts";
import type { Document } from "../../pipeline/read/page/document.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import type { Values } from "../../pipeline/records/record.ts";
import { leafName, pathText, scalarsOf } from "../../pipeline/records/record.ts";
import { brokenRules } from "../../pipeline/rules/apply.ts";
import { mustBePrinted } from "../../pipeline/values/scalar.ts";
import type { Definition } from "./definition.ts";
import type { LabelledDocument } from "./labelled.ts";

const MOST_NAMED = 5;

function named(names: readonly string[]): string {
  return (
    names.slice(0, MOST_NAMED).join(", ") + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "")
  );
}

/** The top-level fields that a label has, and other values for its document give differently. */
export function differingFields({ fields }: Definition, label: Values, values: Values): string[] {
  return Object.entries(fields)
    .filter(([name]) => Object.hasOwn(label, name) && Object.hasOwn(values, name))
    .filter(([name, field]) =>
      compareCells({ [name]: field }, { values: label }, values).some(({ outcome }) => outcome !== "correct"),
    )
    .map(([name]) => name);
}

/** Why a label looks wrong: it is not in its document, it breaks a rule, or a reviewer gave other values. None quotes a value. */
export function doubtsAbout(dataset: Definition, labelled: LabelledDocument, document: Document): string[] {
  const { label, disputes = [], question, file } = labelled;
  const parsed = parseDocument(document, dataset.locale);
  const fields = new Map(leavesOf(dataset.fields).map(({ name, field }) => [name, field]));
  const absent = scalarsOf(label.values).filter(({ path, value }) => {
    const field = fields.get(leafName(path));
    return (
      field &&
      mustBePrinted(field) &&
      !label.unscored.includes(pathText(path)) &&
      !occurrencesOf(parsed, field, value).length
    );
  });
  // A rule would take a field that is not labelled for one that is absent.
  const isWhole =
    !label.unscored.length && Object.keys(dataset.fields).every((name) => Object.hasOwn(label.values, name));
  const broken = isWhole ? brokenRules(dataset.rules, dataset.fields, label.values, dataset.locale) : [];
  return [
    ...(absent.length
      ? [`the label of ${named(absent.map(({ path }) => pathText(path)))} appears nowhere in ${question?.file ?? file}`]
      : []),
    ...(broken.length
      ? [`the label of ${named([...new Set(broken.flatMap(({ fields = [] }) => fields))])} breaks a rule`]
      : []),
    ...disputes.flatMap(({ where, values }) => {
      const differing = differingFields(dataset, label.values, values);
      return differing.length ? `a reviewer gave ${named(differing)} differently, at ${where}` : [];
    }),
  ];
}
