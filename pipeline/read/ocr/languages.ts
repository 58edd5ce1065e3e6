import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { SetupError } from "../../base/errors.ts";

export interface OcrOptions {
  /** Tesseract's codes, such as `eng` and `deu`. English unless told. */
  ocrLanguages?: string[] | undefined;
  /** The folder from which language packages are looked for first. */
  resolveFrom?: string | undefined;
}

export interface Language {
  code: string;
  /** Its gzipped model. */
  path: string;
}

/** The first holds only the neural model, and loads in a third of the time. */
const MODEL_FOLDERS = ["4.0.0_best_int", "4.0.0"];

export function findLanguages({ ocrLanguages, resolveFrom }: OcrOptions): Language[] {
  const origins = [...(resolveFrom ? [resolve(resolveFrom, "package.json")] : []), import.meta.url];
  return [...new Set(ocrLanguages?.length ? ocrLanguages : ["eng"])].map((code) => {
    if (!/^[a-z]+(_[a-z]+)*$/.test(code)) {
      throw new SetupError(`"${code}" in ocr.languages is not a Tesseract language code, such as eng, deu or chi_sim.`);
    }
    const path = origins.flatMap((origin) => modelPaths(code, origin)).find(existsSync);
    if (path) return { code, path };
    throw new SetupError(`The OCR language "${code}" is not installed. Run: npm install @tesseract.js-data/${code}`);
  });
}

function modelPaths(code: string, origin: string): string[] {
  try {
    const root = dirname(createRequire(origin).resolve(`@tesseract.js-data/${code}/package.json`));
    return MODEL_FOLDERS.map((folder) => join(root, folder, `${code}.traineddata.gz`));
  } catch {
    return [];
  }
}
