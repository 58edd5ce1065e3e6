import { expect, test } from "vitest";
import { withoutRules } from "../../../../pipeline/read/ocr/rules.ts";

const [WIDTH, HEIGHT, LETTER] = [600, 300, 20];

/** A white page with black rectangles, each as left, top, width and height. */
function pageOf(marks) {
  const pixels = new Uint8Array(WIDTH * HEIGHT).fill(255);
  for (const [left, top, width, height] of marks)
    for (let y = top; y < top + height; y++) pixels.fill(0, y * WIDTH + left, y * WIDTH + left + width);
  return { pixels, width: WIDTH, height: HEIGHT };
}

const inkOf = ({ pixels }) => [...pixels.keys()].filter((at) => pixels[at] < 255);
const repeated = (count, markAt) => Array.from({ length: count }, (_, index) => markAt(index));
const letters = repeated(10, (index) => [100 + 16 * index, 100, 12, LETTER]);

test.each([
  ["a solid rule", [[20, 130, 500, 3]]],
  ["a rule with ragged edges", [[20, 130, 500, 3], ...repeated(8, (index) => [30 + 60 * index, 128, 25, 7])]],
  ["an upright rule with ragged edges", [[80, 10, 3, 280], ...repeated(5, (index) => [78, 20 + 50 * index, 7, 15])]],
  ["a dashed rule", repeated(30, (index) => [20 + 16 * index, 130, 10, 2])],
  ["a dashed rule that drifts", repeated(30, (index) => [20 + 16 * index, 130 + (index >> 2), 10, 2])],
  ["a row of dots up to a value", repeated(30, (index) => [270 + 9 * index, 117, 3, 3])],
  ["a short underline", [[100, 124, 60, 2]]],
  ["the side of one cell", [[90, 90, 2, 45]]],
])("%s is erased, and the letters beside it stay", (_, rule) => {
  expect(inkOf(withoutRules(pageOf([...letters, ...rule]), LETTER))).toEqual(inkOf(pageOf(letters)));
});

test.each([
  ["a minus sign", [[84, 110, 12, 2]]],
  ["an em dash alone in a cell", [[400, 110, 28, 2]]],
  ["the dashes for six days of a week", repeated(6, (index) => [300 + 16 * index, 110, 10, 2])],
  ["decimal points along a row", repeated(12, (index) => [20 + 40 * index, 200, 3, 3])],
  ["a column of ones", repeated(9, (index) => [40, 20 + 28 * index, 2, LETTER])],
  ["the I of a title", [[300, 20, 8, 4 * LETTER]]],
])("%s is kept", (_, marks) => {
  const page = pageOf([...letters, ...marks]);
  expect(inkOf(withoutRules(page, LETTER))).toEqual(inkOf(page));
});

test.each([
  ["letters that stand on a rule", letters, [[20, 120, 500, 3]]],
  [
    "decimal points that are half sunk in a rule",
    repeated(3, (index) => [100 + 60 * index, 118, 4, 2]),
    [[20, 120, 500, 3]],
  ],
  ["minus signs that touch an upright rule", [[83, 110, 12, 2]], [[80, 10, 3, 280]]],
  [
    "minus signs a space away from a leader",
    [
      [82, 110, 8, 2],
      [347, 110, 8, 2],
    ],
    repeated(20, (index) => [100 + 12 * index, 110, 9, 2]),
  ],
  [
    "minus signs at the end of longer dashes",
    [[362, 110, 8, 2]],
    repeated(10, (index) => [100 + 26 * index, 110, 22, 2]),
  ],
])("%s outlast it", (_, print, rule) => {
  expect(inkOf(withoutRules(pageOf([...print, ...rule]), LETTER))).toEqual(inkOf(pageOf(print)));
});
