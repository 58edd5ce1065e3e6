import type { Phrase } from "../../../locate/parsed-document.ts";
import { heightOf, perDocument } from "../../../locate/parsed-document.ts";
/** For each line, the nearest line above it that looks like a heading: a few words on their own. */
export const headingsOf = perDocument((parsed) => {
  let heading: Phrase | undefined;
  return parsed.lines.map((line) => {
    const [only] = line.phrases;
    const previous = parsed.lines[line.index - 1];
    const setApart = !previous || previous.page !== line.page || line.top - previous.bottom > 0.6 * heightOf(line);
    if (only && line.phrases.length === 1 && only.words.length <= 4 && !/\d|:./.test(only.text) && setApart)
      heading = only;
    return heading === only ? undefined : heading;
  });
});
