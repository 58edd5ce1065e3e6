import { cents, percentOf, sum } from "../formats.ts";
import type { Column, Field, Pair, SampleContext } from "../sample.ts";
import { CATALOG } from "./catalog.ts";

export const LINE_ITEM_FIELDS = {
  subtotal: { type: "money", description: "The sum of the lines, before shipping and tax." },
  shipping: { type: "money", description: "The charge for delivery." },
  tax: { type: "money", description: "The amount of sales tax." },
  total: { type: "money", required: true, critical: true, description: "The full price, with shipping and tax." },
  items: {
    type: "list",
    required: true,
    description: "The goods, one row for each line.",
    fields: {
      item_code: { type: "id", description: "The seller's code for the product." },
      description: { type: "text", required: true, description: "What the product is." },
      quantity: { type: "number", required: true, description: "How many units." },
      unit_price: { type: "money", required: true, description: "The price of one unit." },
      amount: { type: "money", required: true, description: "The quantity times the unit price." },
    },
  },
} satisfies Record<string, Field>;

/** The priced lines and their sums, which invoices and purchase orders share. */
export function lineItems(context: SampleContext, trade: string, totalLabel: string) {
  const { habits, formats, random } = context;
  const items = drawItems(context, trade);
  const net = sum(items.map(({ amount }) => amount));
  const taxRate = habits.prefers(5, 6, 6.5, 7.25, 8, 8.875);
  const tax = habits.has("tax", 80) ? percentOf(net, taxRate) : null;
  const shipping = habits.has("shipping", 40) ? cents(random.int(30, 380) * 25) : null;
  const subtotal = tax || shipping ? net : null;
  const total = sum([net, shipping, tax]);
  const totals: Pair[] = [
    [habits.prefers("Subtotal", "Subtotal", "Sub-total", "Net Amount", "Merchandise Total"), formats.money(subtotal)],
    [habits.prefers("Shipping", "Freight", "Shipping & Handling", "Delivery"), formats.money(shipping)],
    [habits.prefers("Tax", "Sales Tax", `Sales Tax (${taxRate}%)`, `Tax ${taxRate}%`), formats.money(tax)],
    [totalLabel, formats.money(total)],
  ];
  return { table: itemTable(items, context), totals, sums: { subtotal, shipping, tax, total }, items };
}

function drawItems({ habits, random, sequence }: SampleContext, trade: string) {
  const { products = {}, variants = [] } = CATALOG[trade] ?? {};
  const stock = Object.entries(products).flatMap(([product, price]) =>
    [product, ...variants.map((variant) => `${product}, ${variant}`)].map((description) => ({ description, price })),
  );
  const long = sequence === 1 && habits.has("long orders", 18);
  const count = long ? random.int(30, 34) : random.int(1, 7);
  const codePattern = habits.prefers("AA-####", "######", "A####", "##-###-A", "AAA###");
  return random
    .shuffle(stock)
    .slice(0, count)
    .map(({ description, price }) => {
      // Seeded by the product, so that it keeps its code and price across an issuer's documents.
      const product = habits.about(description);
      const code = codePattern.replace(/./g, (mark) => {
        if (mark === "A") return product.pick([..."BCDFGHKMPRTVX"]);
        return mark === "#" ? product.digits(1) : mark;
      });
      const unit_price = percentOf(cents(price), product.int(85, 120));
      const quantity = random.pick(price > 10_000 ? [1, 1, 2, 3, 4] : [1, 2, 3, 4, 5, 6, 10, 12, 24, 50]);
      const item_code = habits.has("item codes", 80) ? code : null;
      return { item_code, description, quantity, unit_price, amount: unit_price.times(quantity) };
    });
}

function itemTable(items: ReturnType<typeof drawItems>, { habits, formats }: SampleContext): Column[] {
  const codeHeaders = habits.has("code under two names", 15)
    ? ["Item code", "SKU"]
    : [habits.prefers("Item code", "Item code", "SKU", "SKU", "Part No.")];
  const codeCells = items.flatMap(({ item_code }) => item_code ?? []);
  const codes = codeCells.length > 0 ? codeHeaders.map((header) => ({ header, cells: codeCells })) : [];
  const numbers = (header: string, cell: (item: (typeof items)[number], index: number) => string): Column => ({
    header,
    holds: "numbers",
    cells: items.map(cell),
  });
  const description: Column = {
    header: habits.prefers("Description", "Description", "Product", "Item Description", "Details"),
    holds: "prose",
    cells: items.map((item) => item.description),
  };
  const position = numbers(habits.prefers("#", "Line", "No."), (_, index) => String(index + 1));
  const quantity = numbers(habits.prefers("Qty", "Qty", "Quantity", "Units"), (item) => String(item.quantity));
  const price = numbers(habits.prefers("Unit Price", "Price", "Rate", "Unit Cost", "Each"), (item) =>
    formats.cell(item.unit_price),
  );
  const amount = numbers(habits.prefers("Amount", "Line Total", "Total", "Ext. Price"), (item) =>
    formats.cell(item.amount),
  );
  const order = habits.about("column order").pick([
    [...codes, description, quantity, price],
    [...codes, description, price, quantity],
    [quantity, ...codes, description, price],
    [description, ...codes, quantity, price],
  ]);
  return [...(habits.has("line numbers", 25) ? [position] : []), ...order, amount];
}

/** A document number that keeps its issuer's pattern and rises from one document to the next. */
export function serialNumber({ habits, random, sequence }: SampleContext, prefixes: string[]): string {
  return (
    habits.prefers(...prefixes) + (habits.about("first number").int(1000, 60_000) + sequence * 90 + random.int(0, 89))
  );
}
