import type { Environment } from "../../pipeline/base/http.ts";

export const PREFIXES = ["LANGSMITH_", "LANGCHAIN_"];

export function langsmithVariable(env: Environment, name: string): string | undefined {
  return PREFIXES.map((prefix) => env[prefix + name]).find(Boolean);
}

export function langsmithUrl(env: Environment): string {
  return langsmithVariable(env, "ENDPOINT") ?? "https://api.smith.langchain.com";
}

export function isHidden(env: Environment, what: "INPUTS" | "OUTPUTS" | "METADATA"): boolean {
  return langsmithVariable(env, `HIDE_${what}`) === "true";
}
