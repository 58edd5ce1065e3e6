/** The files of a dataset, for `scratch`. Each document is `{ file, text, values, group?, split? }`. */
export function datasetFiles(name, definition, documents = []) {
  const labels = documents.filter(({ values }) => values).map(({ text: _, ...label }) => `${JSON.stringify(label)}\n`);
  return {
    [`datasets/${name}/dataset.yaml`]: JSON.stringify({ format: 1, locale: "en-US", ...definition }),
    ...(labels.length ? { [`datasets/${name}/labels.jsonl`]: labels.join("") } : {}),
    ...Object.fromEntries(documents.map(({ file, text }) => [`datasets/${name}/documents/${file}`, text])),
  };
}

export const SLIP_FIELDS = { shop: { type: "text" }, owed: { type: "money", critical: true } };

const SYLLABLES = ["ka", "lo", "mi", "ru", "ve", "zo", "pa", "ti"];
const shopName = (index) =>
  `${[index & 7, (index >> 3) & 7, (index >> 6) & 7].map((digit) => SYLLABLES[digit]).join("")} goods`.toUpperCase();

/** Slips from one shop each. The default prompts find the shop and miss what is owed, which stands after PAYABLE. */
export function slips({ train = 8, dev = 4, test = 8 } = {}) {
  const splits = Object.entries({ train, dev, test }).flatMap(([split, count]) => Array(count).fill(split));
  return splits.map((split, index) => {
    const [shop, owed] = [shopName(index), 20.25 + 3 * index];
    const amounts = [
      `Deposit    ${(index % 2 ? 5.5 + index : 900.5 - index).toFixed(2)}`,
      `Payable    ${owed.toFixed(2)}`,
      `Voucher    ${(index % 3 ? 2.75 : 400.75).toFixed(2)}`,
    ];
    const lines = [...amounts.slice(index % 3), ...amounts.slice(0, index % 3)];
    return {
      file: `slip-${index}.txt`,
      text: `Shop: ${shop}\n\n${lines.join("\n")}\n`,
      group: `shop-${index}`,
      split,
      values: { shop, owed },
    };
  });
}

export function slipWorkspace(sizes = {}) {
  return { "pawl.yaml": "format: 1\n", ...datasetFiles("slips", { fields: SLIP_FIELDS }, slips(sizes)) };
}
