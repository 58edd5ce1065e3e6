import { execFile, spawn } from "node:child_process";
import { openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { SetupError } from "../../pipeline/base/errors.ts";

const CONTEXT_TOKENS = 8192;

/** Starts an Ollama of its own on loopback, which keeps its models and its log in `folder`. */
export async function startOllama(folder: string, port: number) {
  const address = `http://127.0.0.1:${port}`;
  const env = {
    ...process.env,
    OLLAMA_HOST: address,
    OLLAMA_MODELS: join(folder, "ollama"),
    OLLAMA_CONTEXT_LENGTH: String(CONTEXT_TOKENS),
    OLLAMA_KEEP_ALIVE: "1h",
    OLLAMA_NO_CLOUD: "1",
  };
  const ollama = (...args: string[]) => promisify(execFile)("ollama", args, { env, maxBuffer: Infinity });
  const succeeds = (attempt: Promise<unknown>) => attempt.then(Boolean, () => false);
  const isUp = () => succeeds(fetch(address));
  if (!(await succeeds(ollama("--help"))))
    throw new SetupError("There is no ollama on the PATH. Install it from ollama.com, or from conda-forge.");
  if (await isUp()) throw new SetupError(`Port ${port} is in use. Give --port another.`);

  const log = join(folder, "ollama.log");
  const server = spawn("ollama", ["serve"], { env, stdio: ["ignore", "ignore", openSync(log, "w")] });
  while (!(await isUp())) {
    if (server.exitCode !== null) throw new SetupError(`Ollama did not start. ${log} says why.`);
    await sleep(200);
  }
  return {
    baseUrl: `${address}/v1`,
    has: (model: string) => succeeds(ollama("show", model)),
    /** Imports a folder of safetensors, with 8 bits to a weight, which a processor runs about twice as fast. */
    async add(model: string, weights: string) {
      writeFileSync(join(weights, "Modelfile"), "FROM .\n");
      await ollama("create", model, "--quantize", "q8_0", "--file", join(weights, "Modelfile")).catch((cause) => {
        const said = String(cause.stderr).trim().split("\n").at(-1);
        throw new SetupError(`Ollama cannot import ${weights} (${said}). Choose another model.`);
      });
    },
    stop: () => void server.kill(),
  };
}
