import { expect, test } from "vitest";
import { parseDelimited } from "../../../../pipeline/read/text/delimited.ts";

test.each([
  [",", "file,total\na.pdf,1.50\n", ["a.pdf", "1.50"]],
  [";", "file;total\na.pdf;1,50\nb.pdf;2,50\n", ["b.pdf", "2,50"]],
  [";", "Invoices, March\n\nfile;total\na.pdf;1,50\n", ["a.pdf", "1,50"]],
  [";", "file;net, EUR;gross, EUR\na.pdf;1,50;2,50\n", ["a.pdf", "1,50", "2,50"]],
  [",", "Invoices; March\nfile,total\na.pdf,1.50\n", ["a.pdf", "1.50"]],
  [",", 'file,note\na.pdf,"x; y"\nb.pdf,p|q\n', ["b.pdf", "p|q"]],
  [",", 'file, vendor\na.pdf, "Smith, Ltd"\n', ["a.pdf", "Smith, Ltd"]],
  ["\t", "file\tvendor\ttotal\na.pdf\t\t1,50\n", ["a.pdf", "", "1,50"]],
  ["|", "file|vendor\na.pdf|Smith, Ltd\n", ["a.pdf", "Smith, Ltd"]],
  [";", "sep=;\nfile,name\na,b;c\n", ["a,b", "c"]],
  [",", "file\na.pdf\n", ["a.pdf"]],
  [",", 'item,size\npipe,3" wide\n', ["pipe", '3" wide']],
])("finds %j in %j", (delimiter, text, lastRow) => {
  const parsed = parseDelimited(text);
  expect([parsed.delimiter, parsed.rows.at(-1).cells]).toEqual([delimiter, lastRow]);
});

test("rows know the line on which they start", () => {
  expect(parseDelimited('sep=,\r\na,b\r\n\r\n,\r\n"x\r\ny",2\r\n  \r\nlast').rows).toEqual([
    { line: 2, cells: ["a", "b"] },
    { line: 5, cells: ["x\ny", "2"] },
    { line: 8, cells: ["last"] },
  ]);
});

test("an unclosed quote names its line", () => {
  expect(() => parseDelimited('a,b\n1,2\n3,"four\n5,6\n')).toThrow(/^line 3: a quote/);
});
