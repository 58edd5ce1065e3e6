import { dayOf2025, daysAfter } from "../formats.ts";
import { address, partner, person } from "../parties.ts";
import type { Content, Kind, Pair, SampleContext } from "../sample.ts";
import { CATALOG } from "./catalog.ts";
import { LINE_ITEM_FIELDS, lineItems, serialNumber } from "./line-items.ts";

export const purchaseOrders: Kind = {
  name: "purchase-orders",
  description: "Synthetic purchase orders with line items, from fictional buyers.",
  locale: "en-US",
  labelFormat: "jsonl",
  issuers: 24,
  trades: ["Manufacturing", "Resorts", "Laboratories", "Builders", "Markets", "Health"],
  documentsPerIssuer: [2, 2],
  fields: {
    po_number: { type: "id", required: true, description: "The number that the buyer gave the order." },
    order_date: { type: "date", required: true, description: "The day the order was placed." },
    delivery_date: { type: "date", description: "The day by which the goods must arrive." },
    buyer: { type: "text", required: true, description: "The company that placed the order." },
    supplier: { type: "text", required: true, description: "The company that is to supply the goods." },
    ordered_by: { type: "text", sensitive: true, description: "The person who asked for the goods." },
    ...LINE_ITEM_FIELDS,
  },
  compose,
};

function compose(context: SampleContext) {
  const { issuer, habits, formats, random, sequence } = context;
  const { prefers, has } = habits;
  const supplier = partner(random.pick(Object.keys(CATALOG)), random, "en-US");
  const ordered = dayOf2025(sequence * 6, random.int(1, 170));
  const totalLabel = prefers("Total", "Order Total", "PO Total", "Grand Total", "Total Value");
  const { table, totals, sums, items } = lineItems(context, supplier.trade, totalLabel);
  const values = {
    po_number: serialNumber(context, ["PO-", "PO", "45000", "P25-", ""]),
    order_date: ordered,
    delivery_date: has("delivery date", 80) ? daysAfter(ordered, random.int(5, 35)) : null,
    buyer: issuer.name,
    supplier: supplier.name,
    ordered_by: has("requester", 60) ? person(random) : null,
    ...sums,
    items,
  };

  const vendor = {
    heading: prefers("Vendor", "Supplier", "To", "Order From"),
    lines: [supplier.name, ...supplier.address],
  };
  const shipTo = {
    heading: prefers("Ship To", "Deliver To", "Delivery Address"),
    lines: [prefers(issuer.name, "Central Receiving"), ...address(habits.about("warehouse"), "en-US")],
  };
  const content: Content = {
    title: prefers("PURCHASE ORDER", "Purchase Order"),
    recipients: has("ship-to", 80) ? [vendor, shipTo] : [vendor],
    facts: [
      [prefers("PO Number", "P.O. #", "Order No.", "Purchase Order No."), values.po_number],
      [prefers("Order Date", "Date", "PO Date", "Issued"), formats.date(ordered)],
      ...habits.about("order of facts").shuffle<Pair>([
        [prefers("Delivery Date", "Required By", "Deliver By", "Need By"), formats.date(values.delivery_date)],
        [prefers("Ordered By", "Requested By", "Requisitioner"), values.ordered_by],
        [prefers("Quote Ref", "Requisition No."), has("second number", 45) ? `R-${random.digits(5)}` : null],
        ["Ship Via", has("carrier", 35) ? random.pick(["Ground", "Freight", "Best way"]) : null],
        ["Terms", has("terms", 50) ? prefers("Net 30", "Net 45", "2/10 Net 30") : null],
      ]),
    ],
    tables: [table],
    totals,
    notes: [
      prefers(
        "Please confirm this order within 2 business days.",
        `Show ${values.po_number} on all invoices, cartons and packing slips.`,
        "Price changes above $50.00 need written approval before shipment.",
      ),
      ...(has("approver", 45) ? [`Approved by ${person(habits.about("approver's name"))}`] : []),
    ],
  };
  return { content, values };
}
