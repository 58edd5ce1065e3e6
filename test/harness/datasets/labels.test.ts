import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { loadDataset } from "../../../harness/datasets/dataset.ts";
import { readDefinition } from "../../../harness/datasets/definition.ts";
import { splitOf } from "../../../harness/datasets/splits.ts";
import { scratch } from "../../support/scratch.ts";

const FIELDS = {
  vendor: "text",
  date: "date",
  total: "money",
  items: { type: "list", fields: { name: "text", amount: "money" } },
};

function load(files, definition = {}) {
  const folder = scratch({
    "dataset.yaml": JSON.stringify({ locale: "en-US", fields: FIELDS, ...definition }),
    "documents/may/a.txt": "a",
    "documents/b.txt": "b",
    ...files,
  });
  const { documents, problems } = loadDataset(readDefinition({ root: folder }, "bills", folder));
  return {
    documents,
    values: documents.map(({ label }) => label.values),
    problems: problems.map((one) => one.slice(folder.length + 1)),
  };
}

const lines = (...labels) => labels.map((label) => JSON.stringify(label)).join("\n");
const CSV = "file,vendor,date,total\nmay/a.txt,Café Müller,2018-03-25,1234.50\nb.txt,,2018-04-05,-3\n";
const ITEMS = "file,name,amount\nmay/a.txt,Tea,1.5\n";
const VALUES = [
  { vendor: "Café Müller", date: "2018-03-25", total: 1234.5, items: [{ name: "Tea", amount: 1.5 }] },
  { vendor: null, date: "2018-04-05", total: -3, items: [] },
];

test.each([
  ["a byte-order mark and CRLF", `\ufeff${CSV.replaceAll("\n", "\r\n")}`],
  ["UTF-16 with tabs", iconv.encode(CSV.replaceAll(",", "\t"), "utf-16")],
  ["Windows-1252", iconv.encode(CSV, "windows-1252")],
  ["semicolons and decimal commas", CSV.replaceAll(",", ";").replace("1234.50", "1.234,50 €")],
  ["a title and blank rows", `Bills,,,\nFile,labels.xlsx,,\n,,,\n${CSV.replaceAll("\n", "\n\n")}`],
  ["other case and spacing", CSV.replace("file,vendor", " File Name ,VENDOR")],
  [
    "Windows paths",
    CSV.replace("may/a.txt", "C:\\Bills\\documents\\May\\A.txt").replace("b.txt", ".\\documents\\b.txt"),
  ],
  [
    "values as typed",
    CSV.replace("2018-03-25,1234.50", '3/25/18,"$1,234.50"').replace("2018-04-05,-3", "4/5/2018,(3.00)"),
  ],
  ["a column of remarks", CSV.replace("total", "total,Remarks").replace("-3", "-3,ask Ann")],
])("labels.csv with %s reads as a clean one", (_, csv) => {
  const { documents, values, problems } = load({ "labels.csv": csv, "labels.Items.csv": ITEMS });
  expect([values, problems]).toEqual([VALUES, []]);
  expect(documents.map(({ file }) => file)).toEqual(["may/a.txt", "b.txt"]);
});

test("objects take dotted columns, and plain lists a file or a JSON cell", () => {
  const fields = {
    seller: { type: "object", fields: { name: "text" } },
    tags: { type: "list", of: "id" },
    grid: { type: "list", of: { type: "list", of: "number" } },
  };
  const files = {
    "labels.csv": 'file,seller.name,grid\nb.txt,Acme,"[[1],[2]]"',
    "labels.tags.csv": 'file,value\nb.txt,="007"\nb.txt,\'=x',
  };
  expect(load(files, { fields }).values).toEqual([{ seller: { name: "Acme" }, grid: [[1], [2]], tags: ["007", "=x"] }]);
});

test("fields may be called split and corrected", () => {
  const [document] = load(
    { "labels.csv": "file,split,corrected\nb.txt,50/50,yes" },
    { fields: { split: "text", corrected: "boolean" } },
  ).documents;
  expect(document).toMatchObject({ corrected: false, label: { values: { split: "50/50", corrected: true } } });
});

test("decimals from Pawl's own tables pass no locale", () => {
  const totalOf = (csv) => load({ "labels.csv": csv }, { locale: "de-DE" }).values[0].total;
  expect([totalOf("file,total,review_status\nb.txt,1.234,accepted"), totalOf("file,total\nb.txt,1.234")]).toEqual([
    1.234, 1234,
  ]);
});

test("JSON lines keep long numbers, take Python's NaN as null, and leave out what is left out", () => {
  const { values } = load({
    "labels.jsonl":
      '\ufeff{"File": "b.txt", "values": {"Total": 9007199254740993, "date": NaN, "vendor": "NaN"}}\r\n\r\n',
  });
  expect(values).toEqual([{ total: "9007199254740993", date: null, vendor: "NaN" }]);
});

test.each([
  [
    { "labels.csv": "file,total\n\nb.txt,about 3" },
    {},
    'labels.csv:3: total "about 3" cannot be read as money',
    "total",
  ],
  [{ "labels.csv": "file,date\nb.txt,43800" }, {}, "spreadsheet's number for a day", "date"],
  [{ "labels.csv": "file,no\nb.txt,1.23E+15" }, { fields: { no: "id" } }, "a spreadsheet has rounded", "no"],
  [{ "labels.csv": "file,date\nb.txt,04/05/2018" }, { locale: undefined }, 'two ways. Set "locale"', "date"],
  [{ "labels.csv": "file,date\nb.txt,04/05/2018\nmay/a.txt,25/03/2018" }, {}, "not written as in en-US", "date"],
  [
    { "labels.csv": "file;total\nb.txt;12.000\nmay/a.txt;3,50", "labels.items.csv": ITEMS + ITEMS },
    {},
    "not written as in en-US",
    "total",
  ],
  [
    { "labels.csv": "file\nb.txt", "labels.items.csv": "file,amount\nb.txt,1\nb.txt,x" },
    {},
    "labels.items.csv:3: items[2].amount",
    "items[2].amount",
  ],
])("an unreadable or ambiguous label is reported and left unscored (%#)", (files, definition, message, path) => {
  const { documents, problems } = load(files, definition);
  expect(problems).toEqual([expect.stringContaining(message)]);
  expect(documents[0].label.unscored).toEqual([path]);
});

test("in JSON lines, one field's spelling casts no doubt on another's", () => {
  const files = { "labels.jsonl": lines({ file: "b.txt", values: { net: "1.234", tax: "43.60" } }) };
  expect(load(files, { locale: "de-DE", fields: { net: "money", tax: "money" } }).values).toEqual([
    { net: 1234, tax: 43.6 },
  ]);
});

test.each([
  [
    { "labels.csv": "file,totl\nb.txt,1" },
    'labels.csv:1: the column "totl" is not a field, so it is not scored. Did you mean "total"?',
  ],
  [{ "labels.csv": CSV.replace("total", "total,gruop") }, 'Did you mean "group"?'],
  [{ "labels.csv": "file,total\n,1" }, "labels.csv:2: this row names no file"],
  [
    { "labels.csv": CSV, "labels.item.csv": ITEMS },
    'labels.item.csv: "item" is not a list, so this file is not read. Did you mean "items"?',
  ],
  [
    { "labels.csv": "file\nb.txt", "labels.items.csv": ITEMS },
    "labels.items.csv:2: may/a.txt has no row in labels.csv",
  ],
  [{ "labels.jsonl": "", "labels.items.csv": ITEMS }, "it is read only beside a labels.csv"],
  [{ "labels.xlsx": "PK" }, "labels.xlsx: it is not read"],
  [
    { "labels.jsonl": lines({ file: "b.txt", values: {}, spilt: "test" }) },
    'labels.jsonl:1: the key "spilt" is not read. Did you mean "split"?',
  ],
  [{ "labels.jsonl": lines({ file: "b.txt", values: { vendr: "x" } }) }, 'Did you mean "vendor"?'],
  [
    { "labels.jsonl": lines({ file: "b.txt", values: { total: null }, status: "failed" }) },
    "marked as failed, so it is left out",
  ],
  [{ "labels.csv": "file,total\nb.txt,1\nB.TXT,2" }, "labels.csv:2, differently, so it is left out"],
])("nothing is passed over in silence (%#)", (files, message) => {
  expect(load(files).problems).toEqual([expect.stringContaining(message)]);
});

test.each([
  [{ "labels.csv": "name,total\nb.txt,1" }, 'labels.csv:1: no row has a column headed "file"'],
  [{ "labels.csv": "file,total,Total\nb.txt,1,2" }, 'labels.csv:1: two columns are headed "Total"'],
  [{ "labels.csv": "file,total,,\nb.txt,1,234.50," }, "labels.csv:2: this row has more cells than the header"],
  [{ "labels.csv": 'file,vendor\nb.txt,"Acme' }, "line 2: a quote is opened and never closed"],
  [{ "labels.csv": "file,split\nb.txt,tets" }, 'labels.csv:2: "tets" is not a split. Did you mean "test"?'],
  [{ "labels.csv": CSV, "labels.jsonl": "" }, "both labels.jsonl and labels.csv"],
  [{ "labels.jsonl": '\n{"file": "b.txt", "total": 1}' }, "labels.jsonl:2: values is not as expected"],
  [{ "labels.jsonl": '{\n"file": "b.txt",\n"values": {}\n}' }, "one whole JSON object on each line"],
  [{ "labels.jsonl": '{"format": 2}' }, "Upgrade Pawl"],
])("a file that cannot be read safely is refused (%#)", (files, message) => {
  expect(() => load(files)).toThrow(message);
});

test.each([
  ["total,file\n1,b.txt\n1,Total\n"],
  ["vendor,file,total\nTotal,b.txt,1\nSum:,,1\n"],
  ["vendor,file,total\nTotal,b.txt,1\n"],
  ["```csv\nfile,total\nb.txt,1\nTotal,1\n```\n"],
])("a closing sum is no document, and a vendor called Total is no sum (%#)", (csv) => {
  expect(load({ "labels.csv": csv })).toMatchObject({ values: [{ total: 1 }], problems: [] });
});

test("a hash assigns 50, 20 and 30 in a hundred", () => {
  const splits = Array.from({ length: 10_000 }, (_, index) => splitOf(`vendor ${index}`));
  expect(
    ["train", "dev", "test"].map((name) => Math.round(splits.filter((split) => split === name).length / 500) * 5),
  ).toEqual([50, 20, 30]);
});

test("a split follows the group, else the content, and a correction is train", () => {
  const { documents } = load({
    "documents/copy.txt": "b",
    "labels.jsonl": lines(
      ...[
        { file: "b.txt" },
        { file: "copy.txt" },
        { file: "1", group: "Acme Ltd", split: "Validation" },
        { file: "2", group: "ACME LTD" },
        { file: "3", split: "test" },
        { file: "3", corrected: true },
      ].map((label) => ({ ...label, values: {} })),
    ),
  });
  expect(documents[1].group).toBe(documents[0].group);
  expect(documents.map(({ split }) => split)).toEqual([
    ...Array(2).fill(splitOf(documents[0].group)),
    "dev",
    "dev",
    "train",
  ]);
});
