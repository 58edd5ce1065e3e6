import { datasetFiles, SLIP_FIELDS, slips } from "./datasets.ts";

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
