import { createWriteStream, existsSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { z } from "zod";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { fetchThroughProxy } from "../../pipeline/base/http.ts";

/** The weights, the configuration and the tokenizer, without copies in other formats. */
const NEEDED =
  /^(?:[\w.-]+\.safetensors(?:\.index\.json)?|(?:generation_)?config\.json|(?:tokenizer|special_tokens)\w*\.(?:json|model))$/;

const listingSchema = z.object({ siblings: z.array(z.object({ rfilename: z.string() })) });

/** Fetches a model from Hugging Face by its name. Files that are there already are kept. */
export async function download(name: string, folder: string): Promise<void> {
  const hub = process.env.HF_ENDPOINT ?? "https://huggingface.co";
  const send = fetchThroughProxy(process.env);
  const get = async (path: string) => {
    const response = await send(`${hub}/${path}`).catch((cause) => {
      throw new SetupError(`${hub} cannot be reached (${messageOf(cause.cause ?? cause)}). Check the network.`);
    });
    if (response.ok) return response;
    throw new SetupError(`${hub} has no open model ${name} (status ${response.status}). Check its name.`);
  };
  const { siblings } = listingSchema.parse(await (await get(`api/models/${name}`)).json());
  const files = siblings.map(({ rfilename }) => rfilename).filter((file) => NEEDED.test(file));
  if (!files.some((file) => file.endsWith(".safetensors")))
    throw new SetupError(`${name} has no safetensors weights. Choose a model that has.`);
  mkdirSync(folder, { recursive: true });
  for (const file of files.filter((one) => !existsSync(join(folder, one)))) {
    console.error(`Downloading ${name}/${file}`);
    const partial = join(folder, `${file}.partial`);
    await pipeline((await get(`${name}/resolve/main/${file}`)).body ?? [], createWriteStream(partial));
    renameSync(partial, join(folder, file));
  }
}
