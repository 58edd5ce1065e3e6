import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeText } from "../../../../pipeline/read/bytes/decode.ts";

const UNICODE = ["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"];

test.each(UNICODE.flatMap((encoding) => [true, false].map((addBOM) => [encoding, addBOM])))(
  "%s, marked: %s",
  (encoding, addBOM) => {
    for (const text of ["Vendor: Café Müller 🙂\n", "Поставщик: Ромашка\n", "請求書 合計 1200円\n"]) {
      expect(decodeText(iconv.encode(text, encoding, { addBOM }))).toBe(text);
    }
  },
);

test.each([
  ["windows-1252", "Vendor: Café Müller"],
  ["windows-1252", "Total: £5, or 6 €"],
  ["windows-1252", "Sales in £m, £bn and £k"],
  ["windows-1252", "It’s “paid” – 20 m², 5 °C, ½ kg, 3 µm, Nº 4"],
  ["windows-1252", "Søren, Peña, Crème brûlée, São João, Größe, Åsa, Þór"],
  ["windows-1252", "CAFÉ MÜLLER à côté, ação, ¿qué?"],
  ["windows-1252", "Hyvää päivää, jäätelöä"],
  ["windows-1250", "Sprzedawca: Łódź, ul. Świętokrzyska, należność"],
  ["windows-1250", "Dodavatel: Jiří Dvořák, částka k úhradě, děkujeme"],
  ["iso-8859-2", "Należność za usługę, ilość, miesiąc"],
  ["windows-1254", "Satıcı: İstanbul Şirketi, ödeme değeri, çarşı"],
  ["windows-1251", "Поставщик: ООО Ромашка"],
  ["windows-1251", "Итого: 12"],
  ["koi8-r", "Поставщик: Ромашка, итого к оплате"],
  ["cp866", "Поставщик: Ромашка, итого к оплате"],
  ["windows-1253", "Τιμολόγιο πώλησης, σύνολο πληρωμής"],
  ["windows-1255", "חשבונית מס, סך הכל לתשלום"],
  ["windows-1256", "فاتورة ضريبية المبلغ الإجمالي"],
  ["shift_jis", "請求書 合計金額 ありがとうございます"],
  ["euc-kr", "세금계산서 합계 금액 감사합니다"],
  ["gbk", "这是我们公司的发票，合计金额为一百元。"],
  ["big5", "這是我們公司的發票，合計金額為一百元。"],
  ["macintosh", "Vendor: Café Müller, Zürich"],
  ["cp850", "Vendor: Café Müller, Zürich"],
])("%s: %s", (encoding, text) => {
  expect(decodeText(iconv.encode(text, encoding))).toBe(text);
});

test("a declared encoding is believed", () => {
  const text = '<?xml version="1.0" encoding="ISO-8859-15"?><a>5 €</a>';
  expect(decodeText(iconv.encode(text, "iso-8859-15"))).toBe(text);
});

test("UTF-8 with a line added in Windows-1252", () => {
  expect(decodeText(Buffer.concat([Buffer.from("Müller\n"), Buffer.from("Café", "latin1")]))).toBe("Müller\nCafé");
});

test("line ends are unified, and end-of-file padding is dropped", () => {
  expect(decodeText(Buffer.from("a\r\nb\rc\r\r\nd\n\x1a"))).toBe("a\nb\nc\nd\n");
  expect(decodeText(new Uint8Array())).toBe("");
});

test("binary content is refused", () => {
  expect(() => decodeText(Buffer.from("\0\0\0\x01Bud1"))).toThrow("binary data");
  expect(() => decodeText(Uint8Array.from({ length: 512 }, (_, index) => index * 7))).toThrow("binary data");
});
