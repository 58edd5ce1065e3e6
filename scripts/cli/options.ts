import { InvalidArgumentError, Option } from "commander";

export interface JsonFlag {
  json?: boolean;
}

/** The flags of every command that runs the pipeline. */
export interface EngineFlags extends JsonFlag {
  engine?: string;
  model?: string;
  concurrency?: number;
  cache?: boolean;
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < least)
      throw new InvalidArgumentError(`Give a whole number of ${least} or more.`);
    return Number(text);
  };
}

export function positiveNumber(text: string): number {
  if (!/^\d*\.?\d+$/.test(text) || Number(text) <= 0)
    throw new InvalidArgumentError("Give a number above 0, such as 2.5.");
  return Number(text);
}

export function shard(text: string): { index: number; of: number } {
  const [index = 0, of = 0] = /^\d+\/\d+$/.test(text) ? text.split("/").map(Number) : [];
  if (index < 1 || index > of) throw new InvalidArgumentError("Give it as I/N, counting from 1, such as 2/4.");
  return { index, of };
}

export function nameList(text: string): string[] {
  const names = [...new Set(text.split(",").map((name) => name.trim()))].filter(Boolean);
  if (!names.length) throw new InvalidArgumentError("Give names with commas between them, such as large,small.");
  return names;
}

export const repeatable = (value: string, earlier: string[] = []) => [...earlier, value];

export const splitOption = () => new Option("--split <name>", "only this split").choices(["train", "dev", "test"]);
