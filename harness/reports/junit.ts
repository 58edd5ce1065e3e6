import type { RunCheck } from "../runs/regression.ts";
import type { Run } from "../runs/run-files.ts";
import { printable } from "../text/blocks.ts";

function escaped(text: string): string {
  return printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A suite for each dataset, with a case for each score, each field and the failure rate. */
export function junitXml(results: readonly { run: Run; check: RunCheck | null }[]): string {
  const suites = results.map(({ run, check }) => {
    const regressions =
      check?.regressions ??
      (run.summary.failed
        ? [{ kind: "failures", name: "failures", message: `${run.summary.failed} documents failed`, files: [] }]
        : []);
    const named = (kind: string, names: string[]) => names.map((name) => ({ kind, name }));
    const cases = [
      ...named("score", Object.keys(run.summary.scores)),
      ...named("field", Object.keys(run.summary.fields)),
      ...named("failures", ["failures"]),
    ];
    const lines = cases.map(({ kind, name }) => {
      const found = regressions.find((regression) => regression.kind === kind && regression.name === name);
      const failure = found
        ? `<failure message="${escaped(found.message)}">${escaped(found.files.join("\n"))}</failure>`
        : "";
      return `    <testcase classname="${escaped(`${run.dataset}.${kind}`)}" name="${escaped(name)}">${failure}</testcase>\n`;
    });
    return `  <testsuite name="${escaped(run.dataset)}" tests="${cases.length}" failures="${regressions.length}" time="${run.seconds}">\n${lines.join("")}  </testsuite>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="pawl">\n${suites.join("")}</testsuites>\n`;
}
