import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { SetupError } from "../../pipeline/base/errors.ts";
import { download } from "./download.ts";
import { startOllama } from "./ollama.ts";

const program = new Command("npm run model --")
  .description("Downloads a small open model and serves it on loopback with Ollama, until Ctrl-C or for one command.")
  .argument("[command...]", "run this with the model's variables set, and then stop")
  .option("--name <name>", "the model's name on Hugging Face", "HuggingFaceTB/SmolLM2-360M-Instruct")
  .option("--port <n>", "the server's port", "11435")
  .passThroughOptions()
  .parse();

async function serve({ name, port }: { name: string; port: string }, [command, ...args]: string[]): Promise<number> {
  const model = /^[\w-]+\/(\w[\w.-]*)$/.exec(name)?.[1]?.toLowerCase();
  if (!model) throw new SetupError(`"${name}" is no model's name. Give it as OWNER/MODEL.`);
  const folder = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "pawl-models");
  mkdirSync(folder, { recursive: true });
  const ollama = await startOllama(folder, Number(port));
  const interrupted = Promise.race(["SIGINT", "SIGTERM"].map((signal) => once(process, signal)));
  interrupted.then(() => process.exit(130));
  process.on("exit", ollama.stop);
  if (!(await ollama.has(model))) {
    const weights = join(folder, name);
    await download(name, weights);
    console.error("Importing it into Ollama");
    await ollama.add(model, weights);
    rmSync(weights, { recursive: true });
  }
  if (command) {
    // The tests ignore the usual variables, so that a developer's own never send anything.
    const forTests = { TEST_MODEL_URL: ollama.baseUrl, TEST_MODEL: model };
    const variables = { OPENAI_BASE_URL: ollama.baseUrl, OPENAI_MODEL: model, OPENAI_API_KEY: "none", ...forTests };
    const [code] = await once(
      spawn(command, args, { env: { ...process.env, ...variables }, stdio: "inherit" }),
      "exit",
    );
    return code ?? 1;
  }
  console.log(`${name} is served until you press Ctrl-C. Put this into a workspace's pawl.yaml:

engine: openai
model: ${model}
concurrency: 1
openai: { provider: ollama, baseUrl: "${ollama.baseUrl}", temperature: 0, maxTokens: 2000 }`);
  return interrupted.then(() => 130);
}

try {
  process.exit(await serve(program.opts(), program.args));
} catch (error) {
  if (!(error instanceof SetupError)) throw error;
  console.error(`error: ${error.message}`);
  process.exit(2);
}
