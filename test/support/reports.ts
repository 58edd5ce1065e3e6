export const REPORTS = {
  "mill.md": `# Harbour Mill

Harbour Mill grinds wheat and rye for bakeries. It employs 84 people at two sites.

## Results

Flour sales rose because a second bakery chain signed a contract. The figures are in thousands:

| | 2019 | 2018 |
| --- | --- | --- |
| Flour sales | $1,496.5 | $1,202.9 |
| Freight costs | 44.1 | 56.7 |
`,
  "orchard.md": "# Hillside Orchard\n\nThe orchard picked 310 tonnes of apples. Cider pressing starts in October.\n",
  "bank.txt": "The deposit account number is 12345678901. Interest is paid quarterly.\n",
};

export const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

/** A model's reply to a question. Each quote is `[passage, text]`. */
export function claim(text, quotes, calculations = []) {
  return { settled: true, text, quotes: quotes.map(([passage, quote]) => ({ passage, quote })), calculations };
}

/** The number that a request gives to the passage that has a text. */
export function passageWith(user, text) {
  const blocks = user.split(/^Passage (?=\d+, )/m).slice(1);
  return Number.parseInt(
    blocks.find((block) => block.split("\nEND ")[0].includes(text)),
    10,
  );
}
