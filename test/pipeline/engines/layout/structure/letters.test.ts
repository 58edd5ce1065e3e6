import { expect, test } from "vitest";
import { DATE, ID, MONEY, rowsOf, TEXT } from "../../../../support/fields.ts";
import { byLayout, columns } from "../../../../support/layout.ts";

const read = async (text, fields) => (await byLayout(text, fields, { locale: "de-DE" })).values;
const PARTIES = { seller: TEXT, buyer: TEXT };
const BODY = "\nRechnung\n".padEnd(30, "\n");

test.each([
  [
    "a line over the envelope's window",
    "Holzbau Lindner GmbH, Am Hang 4, 79098 Freiburg\n\nFirma\nCafé Morgenrot\nMarkt 5\n24306 Plön\n",
  ],
  [
    "a line with no marks in it",
    "Holzbau Lindner GmbH Am Hang 4 79098 Freiburg\n\nCafé Morgenrot\nMarkt 5\n24306 Plön\n",
  ],
  [
    "the foot of the page",
    `Café Morgenrot\nMarkt 5\n24306 Plön\n${BODY}Holzbau Lindner GmbH · Am Hang 4 · 79098 Freiburg\n`,
  ],
  [
    "a phone number",
    columns(
      [40, 30],
      ["Café Morgenrot", "Holzbau Lindner GmbH"],
      ["Markt 5", "Am Hang 4"],
      ["24306 Plön", "79098 Freiburg"],
      ["", "Tel. 0761 4410"],
    ),
  ],
  [
    "captions",
    columns(
      [40, 30],
      ["Destinataire", "Émetteur"],
      ["Café Morgenrot", "Holzbau Lindner GmbH"],
      ["Markt 5", "Am Hang 4"],
      ["24306 Plön", "79098 Freiburg"],
    ),
  ],
  [
    "their order, past a stamp and a delivery address",
    "*** KOPIE ***\nHolzbau Lindner GmbH\nAm Hang 4\n79098 Freiburg\n\nLieferanschrift\nLager Nord\nKai 2\n24103 Kiel\n\nCafé Morgenrot\nMarkt 5\n24306 Plön\n",
  ],
])("the sender is told from the recipient by %s, and is still a guess", async (_, text) => {
  const { values, problems } = await byLayout(`${text}${text.includes(BODY) ? "" : `${BODY}Danke\n`}`, PARTIES, {
    locale: "de-DE",
  });
  expect(values).toEqual({ seller: "Holzbau Lindner GmbH", buyer: "Café Morgenrot" });
  expect(problems.flatMap(({ fields }) => fields)).toContain("seller");
});

test.each([
  [
    "Objet : facture n° 2025-31, suivant devis n° D-19 du 4 juin 2025\nGrenoble, le 1 er août 2025",
    "2025-31",
    "2025-08-01",
  ],
  ["Facture n°5620 du 02 juillet 2025\nDate limite de paiement le 05 juillet 2025", "5620", "2025-07-02"],
  [
    "Rechnungsnummer: 2025 / 0042\nJena, den 6. Mai 2025\ngemäß Vertrag vom 12. Februar 2025",
    "2025 / 0042",
    "2025-05-06",
  ],
  ["Nummer/Datum\n90417733 / 07.11.2024", "90417733", "2024-11-07"],
  ["AVOIR N° AV93 du 27/01/2025\nAvoir sur facture n° FA2841 du 09/01/2025", "AV93", "2025-01-27"],
  ["INVOICE NO     DATE\nSI-1960        13.01.2025", "SI-1960", "2025-01-13"],
])("the number and the date of %j", async (text, invoice_number, date) => {
  expect(await read(`${text}\n`, { invoice_number: ID, date: DATE })).toEqual({ invoice_number, date });
});

const SUMS = { subtotal: MONEY, tax: MONEY, total: MONEY, items: rowsOf({ name: TEXT, amount: MONEY }) };
const ITEMS = columns([40, -12], ["Désignation", "Total HT"], ["Papier", "420,00"], ["Toner", "180,00"]);
const strip = (...rows) => columns([-14, -14, -14, -14], ...rows);

test.each([
  ["side by side", strip(["Base HT", "% TVA", "Montant TVA", "Total TTC"], ["600,00", "20,00", "120,00", "720,00"])],
  ["under a rate", strip(["Exonéré", "Taxable HT", "TVA 20,00", "Total TTC"], ["0,00", "600,00", "120,00", "720,00"])],
  [
    "under a table of rates",
    strip(
      ["Satz", "Netto", "MwSt.", "Brutto"],
      ["10 %", "200,00", "20,00", "220,00"],
      ["25 %", "400,00", "100,00", "500,00"],
      ["Summe", "600,00", "120,00", "720,00"],
    ),
  ],
  [
    "in a table of one rate",
    strip(["Steuersatz", "Netto", "Brutto", "Steuer"], ["20 % MwSt.", "600,00", "720,00", "120,00"]),
  ],
  [
    "beside the terms",
    columns(
      [24, 16, -12],
      ["Paiement à réception", "Total H.T.", "600,00"],
      ["", "T.V.A. 20 %", "120,00"],
      ["Sans escompte", "Total T.T.C.", "720,00"],
    ),
  ],
])("totals %s are read, and are no items", async (_, totals) => {
  expect(await read(`${ITEMS}\n\n${totals}`, SUMS)).toEqual({
    subtotal: 600,
    tax: 120,
    total: 720,
    items: [
      { name: "Papier", amount: 420 },
      { name: "Toner", amount: 180 },
    ],
  });
});

test("neither a column's first amount nor the days to pay is the subtotal", async () => {
  expect(await read(`${ITEMS}\nTerms: Net 30\n`, { subtotal: MONEY })).toEqual({ subtotal: null });
});

test("a count without a header, and a number that ends a description, keep to their columns", async () => {
  const fields = { items: rowsOf({ name: TEXT, quantity: { type: "number" }, amount: MONEY }) };
  const untitled = columns(
    [8, 30, -10, -10],
    ["", "Omschrijving", "Prijs", "Totaal"],
    ["22 uur", "Vormgeving", "80,00", "1.760,00"],
    ["5 x", "Illustraties", "135,00", "675,00"],
  );
  const { values, problems } = await byLayout(untitled, fields, { locale: "de-DE" });
  expect(values.items.map(({ name }) => name)).toEqual(["Vormgeving", "Illustraties"]);
  expect(problems).toMatchObject([{ fields: ["items[1].quantity"] }]);
  const long = columns(
    [38, -5, -10],
    ["Libellé", "Qté", "Montant"],
    ["Chauffe-eau thermodynamique 200 L", "1", "2190,00"],
    ["Pose", "6", "312,00"],
  );
  expect((await read(long, fields)).items.map(({ quantity }) => quantity)).toEqual([1, 6]);
});

test("a few items whose words are on their second line are no summary", async () => {
  const rows = (...lines) => columns([8, 24, -8, -10], ["Pos.", "Bezeichnung", "Menge", "Betrag"], ...lines);
  const first = rows(["1", "Lager", "2", "40,00"], ["2", "Ring", "1", "9,00"]);
  const second = rows(["3", "4053", "4", "74,00"], ["", "Zylinder"], ["4", "4370", "6", "46,00"], ["", "Kupplung"]);
  const { items } = await read(`${first}\f${second}`, { items: rowsOf({ name: TEXT, amount: MONEY }) });
  expect(items.map(({ amount }) => amount)).toEqual([40, 9, 74, 46]);
});
