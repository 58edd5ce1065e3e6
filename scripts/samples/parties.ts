import type { Locale } from "./formats.ts";
import { cycle, type Random, seeded } from "./random.ts";

export interface Company {
  name: string;
  slug: string;
  trade: string;
  address: string[];
  contact: string[];
}

const words = (list: string) => list.split(" ");

const ISSUER_STARTS = words("Amber Bramble Cinder Dapple Ember Fable Gossa Hollow Inkle Juniper Kestrel Lumen Marrow");
const ISSUER_ENDS = words("quill wick thorn vane mere spindle loom fern gable");
const PARTNER_STARTS = words("Nettle Otter Pebble Quince Rook Sorrel Tansy Umber Vesper Wren Yarrow Zephyr");
const PARTNER_ENDS = words("barrow whistle lantern crest hatch drift");
const GIVEN_NAMES = words("Ada Bruno Carys Dev Elif Farid Greta Hugo Imani Jonas Keiko Luis Mei Noor Oscar Priya Zoë");
const FAMILY_NAMES = words("Exampleton Sampleby Mockridge Fictor Testwood Placeholt Demoray Specimenn Fauxley Notreal");
const STREETS = ["Example Street", "Sample Road", "Fable Avenue", "Figment Lane", "Specimen Way", "Old Mockmill Road"];
const TOWNS = ["Anytown", "Sampleville", "Port Example", "Mockford", "East Fable", "Nowhere Springs", "Testbury"];
const LEGAL_FORMS = { "en-US": [" Inc.", ", Inc.", " LLC", " Co.", ""], "en-GB": [" Ltd", " Limited", " plc", ""] };

/** Companies with distinct names, the trades spread evenly among them. */
export function issuersOf(dataset: string, count: number, trades: string[], locale: Locale): Company[] {
  const random = seeded(dataset);
  const stems = random.shuffle(ISSUER_STARTS.flatMap((start) => ISSUER_ENDS.map((end) => start + end)));
  return stems.slice(0, count).map((stem, index) => company(stem, cycle(trades, index), random, locale));
}

/** A customer or supplier, whose name is never an issuer's. */
export function partner(trade: string, random: Random, locale: Locale): Company {
  return company(random.pick(PARTNER_STARTS) + random.pick(PARTNER_ENDS), trade, random, locale);
}

export function person(random: Random): string {
  return `${random.pick(GIVEN_NAMES)} ${random.pick(FAMILY_NAMES)}`;
}

export function address(random: Random, locale: Locale): string[] {
  const street = `${random.int(2, locale === "en-US" ? 4800 : 180)} ${random.pick(STREETS)}`;
  const town = random.pick(TOWNS);
  return locale === "en-US"
    ? [street, `${town}, ${random.pick(words("OH OR TX VT CO GA"))} 000${random.digits(2)}`]
    : [street, town, `ZZ${random.int(1, 29)} ${random.int(1, 9)}${random.pick(words("AB DX HL QT WP"))}`];
}

function company(stem: string, trade: string, random: Random, locale: Locale): Company {
  const areaCode = locale === "en-US" ? `(${random.pick([216, 503, 512, 802, 303, 404])})` : "01632";
  return {
    name: `${stem} ${trade}${random.pick(LEGAL_FORMS[locale])}`,
    slug: `${stem} ${trade}`.toLowerCase().replaceAll(" ", "-"),
    trade,
    address: address(random, locale),
    contact: [
      `${random.pick(["", "Tel ", "Phone: "])}${areaCode} 555-01${random.digits(2)}`,
      `${random.pick(["www.", "accounts@", "hello@"])}${stem.toLowerCase()}.example.com`,
    ],
  };
}
