import { dataPart, fieldGuide, paragraphs } from "../../../prompts/messages.ts";
import type { Prompt } from "../../../prompts/prompt.ts";
import type { Wording } from "../../../prompts/wording.ts";
import { compactText } from "../../../read/page/compact-text.ts";
import type { Page } from "../../../read/page/document.ts";
import { pageImage } from "../../../read/page-image.ts";
import type { Fields } from "../../../records/fields.ts";
import { leavesOf } from "../../../records/fields.ts";
import { conventionsOf } from "../../../values/conventions.ts";
import type { Part } from "../client/request.ts";
import type { Range } from "./ranges.ts";
import type { Entry } from "./reply-shape.ts";
import { isNormalized, leafNames } from "./reply-shape.ts";
export function systemMessage(
  fields: Fields,
  entries: readonly Entry[],
  { prompt, locale, reasons, say }: { prompt: Prompt; locale: string; reasons: boolean; say: Wording },
): string {
  const names = new Set(leafNames(entries));
  const leaves = leavesOf(fields).filter(({ name }) => names.has(name));
  const { first, decimalMark } = conventionsOf(locale);
  // No year: a small model copies it into its answers.
  const date = first === "day" ? "01/02" : "02/01";
  const amount = decimalMark === "comma" ? "1.500" : "1,500";
  const rules = [
    say("values"),
    leaves.some(({ field }) => isNormalized(field)) && say("normalized", { locale, date, amount }),
    reasons && say("reasons"),
    leaves.some(({ list }) => list !== null) && say("rows"),
    say("data"),
  ];
  const examples = (prompt.examples ?? []).flatMap(({ text, values }) => [
    dataPart("EXAMPLE", text).text,
    `${say("exampleValues")}\n${dataPart("VALUES", JSON.stringify(values)).text}`,
  ]);
  return paragraphs(
    prompt.instructions,
    rules.filter(Boolean).join("\n"),
    fieldGuide(fields, prompt, say, names),
    ...examples,
  );
}

export async function imagesOf({ pictured }: Range, bytes: () => Promise<Uint8Array>): Promise<Part[]> {
  const images: Part[] = [];
  for (const { number, rotation } of pictured) {
    const jpeg = await pageImage(await bytes(), number, rotation);
    const url = jpeg && `data:image/jpeg;base64,${Buffer.from(jpeg).toString("base64")}`;
    if (url) images.push({ type: "image_url", image_url: { url } });
  }
  return images;
}

export function userMessage(range: Range, images: readonly Part[], say: Wording): Part[] {
  const sentences = [
    range.before.length + range.after.length > 0 && say("range"),
    range.pages.some(({ origin }) => origin === "ocr") && say("ocr"),
    images.length > 0 && say("images"),
  ].filter(Boolean);
  const context = (pages: Page[]) => (pages.length ? [dataPart("CONTEXT", compactText(pages))] : []);
  return [
    ...(sentences.length ? [{ type: "text" as const, text: sentences.join(" ") }] : []),
    ...context(range.before),
    dataPart("DOCUMENT", range.text),
    ...context(range.after),
    ...images,
  ];
}
