import { join } from "node:path";
import { expect } from "vitest";
import { pawlJson, readJsonLines } from "./cli.ts";
import { datasetFiles, SLIP_FIELDS, slips } from "./datasets.ts";
import { scratch } from "./scratch.ts";

export const ALL_SLIPS = slips({ train: 8, dev: 0, test: 120 });
export const UNLABELLED = ALL_SLIPS.slice(8);

/** Eight train labels, from which `improve` learns what is owed and cannot prove it, and an inbox. */
export function unprovenWorkspace(inbox = UNLABELLED.slice(0, 40)) {
  return {
    "pawl.yaml": "format: 1\n",
    ...datasetFiles("slips", { fields: SLIP_FIELDS }, ALL_SLIPS.slice(0, 8)),
    ...Object.fromEntries(inbox.map(({ file, text }) => [`inbox/${file}`, text])),
  };
}

export const rightValue = ({ file, field }) => ALL_SLIPS.find((one) => one.file === file).values[field];
export const rightly = (questions) => questions.map((one) => ({ id: one.id, value: rightValue(one) }));

export const start = (home, ...args) => pawlJson(home, ["settle", "slips", "--from", "inbox", ...args]);
export const labelsIn = (home) => readJsonLines(join(home, "datasets/slips/labels.jsonl")).slice(8);

export function answer(home, lines, args = [], env = {}) {
  const file = join(
    scratch({ "answers.jsonl": lines.map((line) => JSON.stringify(line)).join("\n") }),
    "answers.jsonl",
  );
  return pawlJson(home, ["settle", "slips", "--answers", file, "--by", "tester", ...args], env);
}

export async function answerAll(home, state, valueFor, ...rest) {
  const asked = [];
  while (state.questions.length) {
    asked.push(...state.questions);
    state = await answer(
      home,
      state.questions.map((one) => ({ id: one.id, value: valueFor(one) })),
      ...rest,
    );
  }
  return { ...state, asked };
}

export async function unproven(inbox, files = {}) {
  const home = scratch({ ...unprovenWorkspace(inbox), ...files });
  expect((await pawlJson(home, ["improve"])).verdict).toBe("unproven");
  return home;
}
