import { stringify } from "yaml";
import { formatsOf } from "./formats.ts";
import { bankStatements } from "./kinds/bank-statements.ts";
import { invoices } from "./kinds/invoices.ts";
import { payslips } from "./kinds/payslips.ts";
import { purchaseOrders } from "./kinds/purchase-orders.ts";
import { type Label, labelFiles } from "./labels.ts";
import { layOut } from "./layout.ts";
import { issuersOf } from "./parties.ts";
import { habitsOf, seeded } from "./random.ts";
import { renderPdf, renderText } from "./render.ts";
import type { Kind } from "./sample.ts";
import { penOf } from "./sheet.ts";

export const KINDS = [invoices, purchaseOrders, bankStatements, payslips];

// Three issuers in twenty, placed so that every split gets some.
const PLAIN_TEXT_POSITIONS = [2, 9, 15];

/** The files of one dataset, by their paths inside its folder. */
export async function generateDataset(kind: Kind): Promise<Map<string, string | Uint8Array>> {
  const { name, description, locale, fields } = kind;
  const files = new Map<string, string | Uint8Array>();
  const labels: Label[] = [];

  for (const [position, issuer] of issuersOf(name, kind.issuers, kind.trades, locale).entries()) {
    const habits = habitsOf(issuer.slug);
    const formats = formatsOf(locale, habits);
    const plainText = PLAIN_TEXT_POSITIONS.includes(position % 20);
    const count = habits.about("documents").int(...kind.documentsPerIssuer);
    for (let sequence = 0; sequence < count; sequence++) {
      const file = `${issuer.slug}-${sequence + 1}.${plainText ? "txt" : "pdf"}`;
      const { content, values } = kind.compose({ issuer, habits, formats, sequence, random: seeded(file) });
      const pages = layOut(content, issuer, { habits, pen: penOf(habits, plainText) });
      files.set(`documents/${file}`, plainText ? renderText(pages, habits) : await renderPdf(pages, locale, habits));
      labels.push({ file, group: issuer.slug, split: splitAt(position / kind.issuers), values });
    }
  }

  const definition = stringify({ format: 1, description, locale, fields }, { lineWidth: 120 });
  return new Map([...files, ["dataset.yaml", definition], ...labelFiles(kind, labels)]);
}

function splitAt(share: number): Label["split"] {
  if (share < 0.5) return "train";
  return share < 0.7 ? "dev" : "test";
}
