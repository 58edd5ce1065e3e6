import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import type { Worker as Thread } from "node:worker_threads";
import { gunzip } from "node:zlib";
import type { Worker } from "tesseract.js";
import { messageOf, SetupError } from "../../base/errors.ts";
import type { Language } from "./languages.ts";

interface PooledWorker {
  languages: string;
  tesseract: Worker;
  thread: Thread;
}

const MOST_WORKERS = Math.min(4, availableParallelism());

const idle: PooledWorker[] = [];
const waiting: (() => void)[] = [];
let busy = 0;

/** Runs a job once a worker is free. Its page is drawn only then, so that waiting jobs hold no image. */
export async function withWorker<P, T>(
  languages: Language[],
  draw: () => Promise<P>,
  job: (worker: Worker, page: P) => Promise<T>,
): Promise<T> {
  if (busy < MOST_WORKERS) busy++;
  else await new Promise<void>((resume) => waiting.push(resume));
  try {
    // A worker takes about as long to start as a page does to draw. Both are waited for, whichever fails.
    const [taking, drawing] = [take(languages), draw()];
    await Promise.allSettled([taking, drawing]);
    return await run(await taking, async (worker) => job(worker, await drawing));
  } finally {
    const next = waiting.shift();
    if (next) next();
    else busy--;
  }
}

export async function closeWorkers(): Promise<void> {
  await Promise.all(idle.splice(0).map((worker) => worker.thread.terminate()));
}

async function run<T>(worker: PooledWorker, job: (worker: Worker) => Promise<T>): Promise<T> {
  const { thread, tesseract } = worker;
  thread.ref();
  try {
    // tesseract.js leaves its promises pending when the thread dies.
    const result = await new Promise<T>((resolve, reject) => {
      thread.removeAllListeners("error").on("error", reject);
      job(tesseract).then(resolve, reject);
    });
    thread.unref();
    idle.push(worker);
    return result;
  } catch (error) {
    await thread.terminate();
    throw error;
  }
}

async function take(languages: Language[]): Promise<PooledWorker> {
  const key = languages.map((language) => language.path).join("\n");
  const index = idle.findIndex((worker) => worker.languages === key);
  const [found] = idle.splice(Math.max(0, index), 1);
  if (found && index >= 0) return found;
  await found?.thread.terminate();
  return { languages: key, ...(await start(languages)) };
}

async function start(languages: Language[]): Promise<Omit<PooledWorker, "languages">> {
  const { createWorker, OEM, PSM } = await import("tesseract.js");
  // tesseract.js takes all its models from one folder, while each language comes in a package of its own.
  const langPath = await mkdtemp(join(tmpdir(), "pawl-ocr-"));
  try {
    for (const language of languages)
      await writeFile(join(langPath, `${language.code}.traineddata`), await modelOf(language));
    const codes = languages.map(({ code }) => code);
    const tesseract = await new Promise<Worker>((resolve, reject) => {
      const options = { langPath, gzip: false, cacheMethod: "none", errorHandler: reject };
      createWorker(codes, OEM.LSTM_ONLY, options, "debug_file /dev/null").then(resolve, reject);
    });
    await tesseract.setParameters({ tessedit_pageseg_mode: PSM.SINGLE_BLOCK, user_defined_dpi: "300" });
    return { tesseract, thread: (tesseract as Worker & { worker: Thread }).worker };
  } catch (cause) {
    throw new SetupError(`OCR could not start (${messageOf(cause)}). Install its language packages again.`, { cause });
  } finally {
    await rm(langPath, { recursive: true, force: true });
  }
}

/** Unpacked here, since a torn model would fail inside a thread that tesseract.js gives no way to stop. */
async function modelOf({ path }: Language): Promise<Buffer> {
  return promisify(gunzip)(await readFile(path));
}
