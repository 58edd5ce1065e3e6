import type { Block } from "../../harness/text/blocks.ts";
import { measure, PAWL, ratioText, secondsText, withLetters } from "./measure.ts";

export async function run(): Promise<Block[]> {
  const evaluate = (count: number) => withLetters(count, (home) => measure(home, [PAWL, "eval"], {}, true));
  const [small, large] = [await evaluate(1000), await evaluate(10_000)];
  const rows = [
    ["time", secondsText(small.seconds), secondsText(large.seconds), ratioText(large.seconds, small.seconds)],
    [
      "peak memory",
      `${Math.round(small.megabytes)} MB`,
      `${Math.round(large.megabytes)} MB`,
      ratioText(large.megabytes, small.megabytes),
    ],
  ];
  return [{ header: ["pawl eval, layout engine", "1,000 documents", "10,000 documents", "ratio"], rows }];
}
