import { degrees, rgb, setCharacterSpacing, setTextRenderingMode, TextRenderingMode } from "pdf-lib";
import { expect, test } from "vitest";
import { seeded, shuffled } from "../../../../evaluators/statistics/random.ts";
import { groupIntoLines } from "../../../../pipeline/read/page/lines.ts";
import { wordsFrom } from "../../../../pipeline/read/pdf/words.ts";
import { cellsOf, pdfOf, read, scanOf } from "../files.ts";

const WHITE = rgb(1, 1, 1);
const pageOf = async (draw) => (await read(await pdfOf(draw))).pages[0];

test("covered and white text is left out, and said to be", async () => {
  const page = await pageOf(({ write, page }) => {
    write("Total 418.20", 40, 200);
    page.drawRectangle({ x: 64, y: 196, width: 60, height: 14, color: WHITE });
    write("381.75", 66, 200);
    write("Pay to another account", 40, 150, { color: WHITE });
  });
  expect([cellsOf(page).flat().join(" "), page.leftOut]).toEqual(["Total 381.75", ["covered or white text"]]);
});

test("white text on a dark bar, and text under a highlighter, is read", async () => {
  const page = await pageOf(({ write, page }) => {
    page.drawRectangle({ x: 30, y: 195, width: 200, height: 16, color: rgb(0, 0, 0.4) });
    write("Amount", 40, 200, { color: WHITE });
    write("17.25", 40, 170);
    page.drawRectangle({ x: 30, y: 165, width: 200, height: 16, color: rgb(1, 1, 0), opacity: 0.4 });
  });
  expect([cellsOf(page), page.leftOut]).toEqual([[["Amount"], ["17.25"]], undefined]);
});

test("an accent that is drawn over its letter joins it, and raised cents stay raised", async () => {
  const page = await pageOf(({ write, font }) => {
    write("Gosta", 40, 200);
    write("¨", 41 + font.widthOfTextAtSize("G", 10), 200);
    write("$64", 40, 170);
    write("95", 40 + font.widthOfTextAtSize("$64", 10), 174, { size: 6 });
  });
  expect(cellsOf(page)).toEqual([["Gösta"], ["$64⁹⁵"]]);
});

test("letters that are slanted one by one, as a browser's italics are, still make words", async () => {
  const page = await pageOf(({ write, font }) => {
    let left = 40;
    for (const letter of "Paid on 05/05/2025") {
      if (letter !== " ") write(letter, left, 200, { ySkew: degrees(20) });
      left += font.widthOfTextAtSize(letter, 10);
    }
  });
  expect(cellsOf(page)).toEqual([["Paid on 05/05/2025"]]);
});

test("a ligature whose letters have too narrow a box does not end its word", () => {
  const glyph = (text, left, width, run, space = "none") => ({
    text,
    left,
    right: left + width,
    baseline: 50,
    size: 8,
    turns: 0,
    run,
    space,
  });
  const off = [glyph("o", 0, 5, 1), glyph("f", 5, 2.8, 2), glyph("f", 5, 2.8, 2)];
  const wordsOf = (glyphs) => wordsFrom(glyphs).map(({ text }) => text);
  expect(wordsOf([...off, glyph("e", 10.5, 5, 3), glyph("r", 15.5, 3, 4)])).toEqual(["offer"]);
  expect(wordsOf([...off, glyph("a", 13, 5, 3, "inferred")])).toEqual(["off", "a"]);
});

test("a scanner's hidden words stay apart where they touch, and whole where they are stretched", async () => {
  const hidden = (draw) =>
    pageOf((tools) => {
      tools.page.pushOperators(setTextRenderingMode(TextRenderingMode.Invisible));
      draw(tools);
    });
  const touching = await hidden(({ write, font }) => {
    let left = 40;
    for (const word of ["Total", "amount", "due"]) {
      write(word, left, 200);
      left += font.widthOfTextAtSize(word, 10);
    }
  });
  const stretched = await hidden(({ write, page }) => {
    page.pushOperators(setCharacterSpacing(5));
    write("Total due", 40, 200);
  });
  expect([touching, stretched].map((page) => cellsOf(page).flat().join(" "))).toEqual([
    "Total amount due",
    "Total due",
  ]);
});

test("a scan is read under a footer of real text", async () => {
  const page = await pageOf(async ({ write, page, pdf }) => {
    page.drawImage(await pdf.embedPng(await scanOf()), { x: 0, y: 0, width: 400, height: 300 });
    write("This copy was made in the post room from the original, which is kept for sixty days.", 10, 22, { size: 8 });
    write("Batch 4471, sheet 12 of 80, checked against the register of incoming post", 10, 10, { size: 8 });
  });
  expect(cellsOf(page)).toContainEqual(["Total amount", "17.25"]);
});

test("right-to-left words go by where their letters stand, in whatever order they were drawn", () => {
  // As it stands on the page, from left to right.
  const glyphs = [..."Blue Pack 12.5-ב םולש"].flatMap((text, place) =>
    text === " "
      ? []
      : { text, left: 6 * place, right: 6 * place + 6, baseline: 20, size: 10, run: place % 3, space: "none" },
  );
  const drawn = shuffled(glyphs, seeded(1));
  expect(cellsOf({ lines: groupIntoLines(wordsFrom(drawn)) })).toEqual([["שלום ב-12.5 Blue Pack"]]);
});
