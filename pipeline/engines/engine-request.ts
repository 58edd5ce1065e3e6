import type { Call } from "../base/usage.ts";
import type { Prompt } from "../prompts/prompt.ts";

/** What every request to an engine has. */
export interface EngineRequest {
  prompt: Prompt;
  locale: string;
  /** What was wrong with each earlier reply to this request. */
  feedback: string[];
  /** Numbers the repeats of one request, so that each is asked and cached on its own. */
  repeat: number;
  /** Takes note of a call to a model, whether or not it succeeded. */
  onCall(call: Call): void;
}
