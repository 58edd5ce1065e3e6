import { expect, test, vi } from "vitest";
import { readAhead } from "../../../pipeline/read/read-ahead.ts";

const CONTENTS = {
  "letter.txt": "Dear all",
  "typed.pdf": "%PDF-1.4 << /Font << /F1 1 0 R >> >>",
  "packed.pdf": "%PDF-1.7 << /Type /ObjStm >>",
  "empty.pdf": "",
  "scan.pdf": "%PDF-1.4 << /Subtype /Image >>",
  "photo.jpg": "\xff\xd8\xff",
};
const inputs = Object.entries(CONTENTS).map(([file, text]) => ({
  file,
  bytes: async () => Buffer.from(text, "latin1"),
}));

test("scans are read first, then the others from the far end, and one that fails stops nothing", async () => {
  const started = [];
  const stop = readAhead(inputs, async ({ file }) => {
    started.push(file);
    throw new Error("damaged");
  });
  await vi.waitUntil(() => started.length === 5);
  await stop();
  expect(started).toEqual(["scan.pdf", "photo.jpg", "packed.pdf", "typed.pdf", "letter.txt"]);
});

test("once it is stopped, no further file is opened", async () => {
  const many = Array.from({ length: 500 }, (_, index) => ({ ...inputs.at(-1), file: `${index}.jpg` }));
  const read = vi.fn(async () => ({}));
  await readAhead(many, read)();
  expect(read.mock.calls.length).toBeLessThan(many.length);
});
