import { slips } from "./datasets.ts";
import { edits, improveSlips, modelWorkspace, slipModel } from "./model-runs.ts";
import { dataIn, extraction, modelServer } from "./model-server.ts";
import { scratch } from "./scratch.ts";

export const MENDS_OWED = "Take the sum that remains to be settled.";
export const MENDS_SHOP = "The seller is named on the top line.";
export const SPOILS_SHOP = "Prefer whatever comes last.";
export const IDLE = "Read with care.";

/** Right in `owed` only with its rule, and in `shop` unless that is spoilt. */
const usually = ({ has, values }) => ({
  shop: has(SPOILS_SHOP) ? "Voucher" : values.shop,
  owed: has(MENDS_OWED) ? values.owed : 1,
});

/**
 * Improves the slips with a stand-in that extracts by `extract`, and whose reflector gives `replies` in turn, and then
 * no more edits. A reply is a list of edits, or a fault.
 */
export async function searchWith(replies, { extract = usually, documents = slips(), fields, files, ...settings } = {}) {
  const waiting = [...replies];
  const documentIn = ({ user }) => documents.find(({ values }) => dataIn(user, "DOCUMENT")[0]?.includes(values.shop));
  const model = await modelServer((asked) => {
    if (asked.purpose === "reflect") {
      const reply = waiting.shift() ?? [];
      return Array.isArray(reply) ? edits(...reply) : reply;
    }
    if (asked.purpose !== "extract" || !asked.schema.properties.owed) return slipModel(asked);
    const has = (sentence) => asked.system.includes(sentence);
    return extraction(asked.schema, extract({ ...documentIn(asked), has, asked }));
  });
  const home = scratch({ ...modelWorkspace({ documents, fields }), ...files });
  const again = (more) => improveSlips(home, model.env, { ...settings, ...more });
  const result = await again();
  return {
    ...result,
    home,
    again,
    requests: model.requests,
    reflections: model.requests.filter(({ purpose }) => purpose === "reflect"),
    splitOf: (asked) => documentIn(asked)?.split,
    fates: result.edits.map(({ edit, outcome, reason }) => [edit.add ?? edit.remove, outcome, reason]),
  };
}
