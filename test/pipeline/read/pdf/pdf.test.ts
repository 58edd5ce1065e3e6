import { degrees, StandardFonts } from "pdf-lib";
import sharp from "sharp";
import { expect, test } from "vitest";
import { pageText } from "../../../../pipeline/read/page/page-text.ts";
import { pageImage } from "../../../../pipeline/read/page-image.ts";
import { cellsOf, drawReceipt, pdfOf, RECEIPT, read, readCells } from "../files.ts";

test("words have true boxes as high as their font, in plain JSON", async () => {
  const reading = await read(await pdfOf(({ write }) => write("Total pay", 50, 200, { size: 20 })), "scan.txt");
  expect(reading).toMatchObject({
    format: "pdf",
    pages: [{ number: 1, width: 400, height: 300, origin: "text", quality: 1 }],
  });
  const [total, pay] = reading.pages[0].lines[0].cells[0].words;
  expect(total).toEqual({ text: "Total", left: 50, right: 94.46, top: 84, bottom: 104 });
  expect(pay).toMatchObject({ text: "pay", top: 84, bottom: 104 });
  expect(JSON.parse(JSON.stringify(reading))).toEqual(reading);
});

test("columns drawn one after the other become aligned rows", async () => {
  const pdf = await pdfOf(({ write }) => {
    write("Green tea", 40, 200);
    write("Jam", 40, 188);
    write("1.50", 200, 201);
    write("2.50", 200, 188);
    write("Thanks", 40, 140);
  });
  expect(pageText((await read(pdf)).pages[0])).toBe("Green tea    1.50\nJam          2.50\n\nThanks");
});

test("rows do not chain through text that lies between them", async () => {
  const pdf = await pdfOf(({ write }) => {
    for (const [step, text] of ["one", "two", "three", "four"].entries()) write(text, 40 + 60 * step, 200 - 3.5 * step);
  });
  expect((await readCells(pdf)).some((row) => row.includes("one") && row.includes("three"))).toBe(false);
});

test("a jump without a space splits a word, and a change of font does not", async () => {
  const pdf = await pdfOf(async ({ write, font, pdf }) => {
    write("Green tea", 40, 200);
    write("12", 45 + font.widthOfTextAtSize("Green tea", 10), 200);
    write("INV", 40, 180, { font: await pdf.embedFont(StandardFonts.HelveticaBold) });
    write("-7", 56.7, 180);
    write("Total..........5.00", 40, 160);
  });
  expect(await readCells(pdf)).toEqual([["Green tea", "12"], ["INV-7"], ["Total", "5.00"]]);
});

test.each([
  ["runs up to", "Northern Harbour Bakeries", "Invoice date"],
  ["runs over", "Northern Harbour Bakeries and Sons Ltd", "Invoice date"],
  ["runs over one word of", "Northern Harbour Bakeries and Sons Ltd", "D9863"],
])("text that %s the next column's stays apart from it", async (_, name, next) => {
  const pdf = await pdfOf(({ write, font }) => {
    write(next, 41 + font.widthOfTextAtSize("Northern Harbour Bakeries", 10), 200);
    write("Terms", 40, 180);
    write(name, 40, 200);
  });
  expect(await readCells(pdf)).toEqual([[name, next], ["Terms"]]);
});

test("a sentence that is drawn in pieces, out of order, stays one cell", async () => {
  const pieces = ["It is made with ", "Northern Harbour Bakeries ", "on this day."];
  const pdf = await pdfOf(({ write, font }) => {
    const widthOf = (text) => [...text].reduce((sum, letter) => sum + font.widthOfTextAtSize(letter, 10), 0);
    for (const index of [0, 2, 1]) write(pieces[index].trim(), 40 + widthOf(pieces.slice(0, index).join("")), 200);
  });
  expect(await readCells(pdf)).toEqual([[pieces.join("")]]);
});

test("typewritten text splits at two spaces, not at one", async () => {
  const pdf = await pdfOf(async ({ write, pdf }) =>
    write("Net total  5.00", 40, 200, { font: await pdf.embedFont(StandardFonts.Courier) }),
  );
  expect(await readCells(pdf)).toEqual([["Net total", "5.00"]]);
});

test("text drawn twice appears once", async () => {
  const pdf = await pdfOf(({ write }) => {
    for (const shift of [0, 0.4]) for (let row = 0; row < 8; row++) write("Bill 1100", 40 + shift, 250 - 20 * row);
  });
  expect(await readCells(pdf)).toEqual(Array(8).fill(["Bill 1100"]));
});

test.each([90, 180, 270])("a page rotated by %i comes out upright, and so does its picture", async (angle) => {
  const pdf = await pdfOf((tools) => {
    drawReceipt(tools);
    tools.page.setRotation(degrees(angle));
  });
  expect(await read(pdf)).toEqual(await read(await pdfOf(drawReceipt)));
  expect(await sharp(await pageImage(pdf, 1)).metadata()).toMatchObject({ format: "jpeg", width: 2000, height: 1500 });
});

test("a page of sideways text is turned", async () => {
  const { pages } = await read(await pdfOf(({ write }) => write("Total due", 100, 50, { rotate: degrees(90) })));
  expect(pages[0]).toMatchObject({ width: 300, height: 400, lines: [{ left: 50, top: 92 }] });
});

test("a margin note and a watermark stay out of the rows", async () => {
  const pdf = await pdfOf((tools) => {
    tools.write("Form 12 B", 20, 170, { rotate: degrees(90) });
    tools.write("COPY", 150, 150, { rotate: degrees(30), size: 50 });
    drawReceipt(tools);
  });
  expect(await readCells(pdf)).toEqual([...RECEIPT, ["COPY"], ["Form 12 B"]]);
});

test("filled form fields are read at their place", async () => {
  const pdf = await pdfOf(({ write, page, pdf }) => {
    const form = pdf.getForm();
    const fields = {
      "Name: __________": form.createTextField("a"),
      "Paid:": form.createCheckBox("b"),
      "Unit:": form.createDropdown("c"),
    };
    const [name, paid, unit] = Object.values(fields);
    name.setText("Zoë Smith");
    unit.addOptions(["kg", "lb"]);
    unit.select("lb");
    Object.entries(fields).forEach(([label, field], row) => {
      write(label, 40, 200 - 30 * row);
      field.addToPage(page, { x: 90, y: 196 - 30 * row, width: 100, height: 14 });
    });
    paid.check();
  });
  expect(await readCells(pdf)).toEqual([
    ["Name:", "Zoë Smith"],
    ["Paid:", "☒"],
    ["Unit:", "lb"],
  ]);
});

test("blank and short pages are not sent to OCR, and documents are read side by side", async () => {
  const options = { ocrLanguages: ["absent"] };
  const files = await Promise.all(
    ["A", "B"].map((text) =>
      pdfOf(
        () => {},
        ({ write }) => write(text, 40, 200),
      ),
    ),
  );
  const readings = await Promise.all(files.map((file) => read(file, "a.pdf", options)));
  expect(readings.map(({ pages }) => pages.map(cellsOf))).toEqual([
    [[], [["A"]]],
    [[], [["B"]]],
  ]);
});

test("there is no picture of text, or of a page past the end", async () => {
  expect(await pageImage(Buffer.from("Total: 5"), 1)).toBeNull();
  expect(await pageImage(await pdfOf(drawReceipt), 2)).toBeNull();
});
