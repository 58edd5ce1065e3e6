import { expect, test } from "vitest";
import { datasetFiles } from "../../support/datasets.ts";
import { DATE } from "../../support/fields.ts";
import { extractNotes } from "../../support/notes.ts";
import { scratch } from "../../support/scratch.ts";

test("--locale beats the dataset's, and a document's own dates beat both", async () => {
  const home = scratch({
    ...datasetFiles("notes", { fields: { date: DATE } }),
    "inbox/bare.txt": "Date: 05/03/2018\n",
    "inbox/plain.txt": "Date: 05/03/2018\nDue: 05/25/2018\n",
    "inbox/torn.txt": "Date: 05/03/2018\nDue: 05/25/2018\nSent: 26/03/2018\n",
  });
  expect((await extractNotes(home))["bare.txt"].values.date).toBe("2018-05-03");
  expect(await extractNotes(home, {}, ["--locale", "en-GB"])).toMatchObject({
    "bare.txt": { status: "accepted", values: { date: "2018-03-05" } },
    "plain.txt": { status: "accepted", values: { date: "2018-05-03" } },
    "torn.txt": { status: "review", problems: ["date can be read in two ways"] },
  });
  await expect(extractNotes(home, {}, ["--locale", "no locale"])).rejects.toThrow("is not a locale");
});
