// Runs the built command once for each message, so that its code is loaded once and not for every call.
import { pathToFileURL } from "node:url";

const { run } = await import(new URL("run.js", pathToFileURL(process.env.TEST_PAWL)).href);

let output;
for (const stream of ["stdout", "stderr"]) {
  process[stream].write = (text) => {
    output[stream] += text;
    return true;
  };
}

process.on("message", async ({ cwd, args, env }) => {
  output = { stdout: "", stderr: "" };
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.chdir(cwd);
  process.exitCode = 0;
  await run(args);
  process.send({ code: process.exitCode, ...output });
});
process.on("disconnect", () => process.exit());
