import { createRequire } from "node:module";

// Decoding is synchronous, and most files are UTF-8, so these two load on first use.
const require = createRequire(import.meta.url);
const iconv = (): typeof import("iconv-lite") => require("iconv-lite");
const chardet = (): typeof import("chardet") => require("chardet");

interface CodePage {
  name: string;
  /** For Latin script: the letters beyond ASCII of each language that is written in this code page. */
  alphabets?: string[];
  /** For other scripts: letters that make up about two thirds of ordinary text. */
  frequent?: RegExp;
  /** For double-byte encodings: the range of first bytes of the characters in everyday use. */
  everyday?: [number, number];
}

const WESTERN = ["àâæçéèêëîïôœùûü", "äöüßé", "áéíñóúüªº", "áàâãçéêíóôõúªº", "àèéìòù", "åäöé", "åæøé", "áðéíóúýþæö"];
const CENTRAL = ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"];
const CYRILLIC = /[оеаинтсрвлкмі]/giu;

/** The first that reads well wins, so the most widely used come first. */
const CODE_PAGES: CodePage[] = [
  { name: "windows-1252", alphabets: WESTERN },
  { name: "windows-1250", alphabets: CENTRAL },
  { name: "iso-8859-2", alphabets: CENTRAL },
  { name: "windows-1254", alphabets: ["çğıİöşüâ"] },
  { name: "windows-1257", alphabets: ["ąčęėįšųūž", "āčēģīķļņšūž"] },
  { name: "macintosh", alphabets: WESTERN },
  { name: "cp850", alphabets: WESTERN },
  { name: "windows-1251", frequent: CYRILLIC },
  { name: "koi8-r", frequent: CYRILLIC },
  { name: "cp866", frequent: CYRILLIC },
  { name: "windows-1253", frequent: /[αάοόιίεέτσνηήυρπκμλ]/giu },
  { name: "windows-1255", frequent: /[יוהלארתבמשנםכח]/gu },
  { name: "windows-1256", frequent: /[اليمونرتبةعدف]/gu },
  { name: "shift_jis", everyday: [0x81, 0x98] },
  { name: "euc-kr", everyday: [0xb0, 0xc8] },
  { name: "gb18030", everyday: [0xb0, 0xd7] },
  { name: "euc-jp", everyday: [0xa1, 0xcf] },
  { name: "big5", everyday: [0xa1, 0xc6] },
  { name: "windows-874", frequent: /[านรอกเงมยลวดทสตะบ]|\p{Mn}/gu },
];

/** What a wrong code page makes of text, and writers do not. */
const ODDITIES = [
  /[\ufffd\p{Co}\x80-\x9f\u2500-\u259f¤¦¨¯¸ˆ˜ˇ˘˙˛˝ƒ‡]/gu,
  /(?<=\p{L})[^\p{L}\p{M}\p{ASCII}\s’´–—…·\u3000-\u30ff\uff00-\uffef](?=\p{L})/gu,
  /[£¥¹³¼½¾±¶¬÷‰†‚](?=\p{Ll})(?![a-z]{1,2}(?!\p{L}))|(?<=\p{Ll})[¹±¶¼¾¿¡‚†‰]/gu,
  /\p{Ll}(?!\p{ASCII})\p{Lu}|(?![\p{ASCII}µ])\p{Ll}\p{Lu}|(?!\p{ASCII})\p{Lu}\p{Lu}\p{Ll}/gu,
  /[a-zA-Z](?![\p{sc=Latin}µ])\p{L}|(?![\p{sc=Latin}µ])\p{L}[a-z]/gu,
  /[À-ž](?=[À-ž]{3})|(?<!\p{L})[À-ž]{3}(?!\p{L})/gu,
  // Against the spelling of Hebrew and Arabic, Greek, Russian, and Icelandic (which is what Turkish turns into).
  /[ךםןףץة]\p{L}/gu,
  /ς\p{L}|(?<!\p{L})[α-ω]{4,}(?!\p{L})|(?<![αεουάέό])[ϊϋ]/gu,
  /(?<!\p{L})[ъьы]|ъ(?!\p{L})|[б-джзк-нп-тф-щ]й/gu,
  /\p{Ll}þ|(?<!\p{L})Ý/gu,
];
const SAMPLE_WORDS = 2000;

export function decodeAs(bytes: Buffer, encoding: string): string {
  return iconv().decode(bytes, encoding);
}

/**
 * Decodes text that is not Unicode. Statistical detectors guess wildly on a few words, so each code page is judged by
 * how odd its reading looks, and chardet only settles ties. Windows-1252 stands unless another is clearly better.
 */
export function decodeLegacy(bytes: Buffer, declared?: string): string {
  // As in browsers, a declared Latin-1 means Windows-1252; a declared UTF is already known to be false.
  const trusted = declared && !/^(utf|ucs|us-ascii|iso-8859-1$|latin-?1$)/i.test(declared);
  return decodeAs(bytes, trusted && iconv().encodingExists(declared) ? declared : likeliest(bytes));
}

function likeliest(bytes: Buffer): string {
  const words = bytes
    .toString("latin1")
    .split(/[\t-\r ,;"]+/)
    .filter((word) => /[\x80-\xff]/.test(word));
  const sample = Buffer.from([...new Set(words)].slice(0, SAMPLE_WORDS).join(" ").slice(0, 65_536), "latin1");
  const readings = CODE_PAGES.map((page) => ({ name: page.name, cost: oddness(sample, page) }));
  const least = Math.min(...readings.map((reading) => reading.cost));
  if ((readings[0]?.cost ?? 0) <= least + 1) return "windows-1252";

  const best = readings.filter((reading) => reading.cost <= least + 0.25).map((reading) => reading.name);
  const detected = chardet()
    .analyse(bytes.subarray(0, 65_536))
    .find((match) => match.confidence > 20 && best.includes(match.name.toLowerCase()));
  return detected?.name ?? best[0] ?? "windows-1252";
}

function oddness(sample: Buffer, { name, alphabets, frequent, everyday }: CodePage): number {
  const text = decodeAs(sample, name);
  const letters = text.match(/(?![\p{ASCII}µ])[\p{L}\p{M}]/gu) ?? [];
  const oddities = ODDITIES.reduce((sum, pattern) => sum + (text.match(pattern)?.length ?? 0), 0);
  if (alphabets) return oddities + strangers(letters, alphabets);
  const usual = frequent ? (text.match(frequent)?.length ?? 0) : countEveryday(letters, name, everyday);
  return oddities + Math.max(0, letters.length * (frequent ? 0.6 : 0.9) - usual);
}

/** A list of names mixes languages, so letters from a second alphabet count for little, and only once each. */
function strangers(letters: string[], alphabets: string[]): number {
  const distinct = [...new Set(letters.map((letter) => (letter === "İ" ? letter : letter.toLowerCase())))];
  const outside = (alphabet: string) => distinct.filter((letter) => !alphabet.includes(letter)).length;
  return 0.4 * Math.min(...alphabets.map(outside)) + 0.3 * outside(alphabets.join(""));
}

function countEveryday(letters: string[], encoding: string, [first, last]: [number, number] = [0, 0]): number {
  return letters.filter((letter) => {
    const [lead = 0, trail] = iconv().encode(letter, encoding);
    return trail !== undefined && lead >= first && lead <= last;
  }).length;
}
