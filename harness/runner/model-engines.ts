import { remembered } from "../../pipeline/base/memo.ts";
import type { Engine } from "../../pipeline/engines/engine.ts";
import type { Model } from "../../pipeline/engines/openai/client/model.ts";
import { openaiEngine } from "../../pipeline/engines/openai/engine.ts";

interface Choice {
  /** From `--model`. */
  flag: string | undefined;
  /** From `OPENAI_MODEL`. */
  variable: string | undefined;
  warn(message: string): void;
}

/** The `openai` engine. A flag's model beats the variable's, which beats a prompt's, which beats the settings'. */
export function modelEngine(modelNamed: (name?: string) => Model, { flag, variable, warn }: Choice): Engine {
  const main = openaiEngine(modelNamed(flag));
  if (flag) return main;
  const engines = new Map<string, Engine>();
  const overridden = (name: string): Engine => {
    if (name === variable) return engine;
    warn(`OPENAI_MODEL sets the model to ${variable}, in place of ${name}, which the prompt names.`);
    return { ...main, overrides: name };
  };
  const forModel = (name: string): Engine =>
    remembered(engines, name, () => (variable ? overridden(name) : { ...openaiEngine(modelNamed(name)), forModel }));
  const engine = { ...main, forModel };
  return engine;
}
