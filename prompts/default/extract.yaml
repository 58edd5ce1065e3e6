# A dataset's own file, in prompts/<dataset>/, is used in place of the one in prompts/default/.
format: 1
version: 1
parent: null
change: First draft.
instructions: |
  Extract the listed fields from the document.
  Copy each value as it is printed. Do not translate or guess one.
  When several values could fit, take the one whose label matches the field's description best.
  A list has one row for each item of its table, across all pages. Headers, subtotals and totals are not rows.
# A guide serves the field of its name, and fields named like one of its synonyms.
# "*.amount" serves a field named amount in the rows of any list.
# The cues here are for the layout engine. A model gets cues only from a dataset's own file.
fields:
  total:
    synonyms: [total_amount, grand_total, amount, invoice_total]
    note: The final amount, after tax and discounts.
    cues:
      - after the label TOTAL (weight 3)
      - after the label GRAND TOTAL (weight 4)
      - after the label AMOUNT DUE (weight 3)
      - the last value labelled TOTAL (weight 1)
      - not after the label SUB TOTAL (weight 5)
      - not after the label TAX
      - not a whole number
  subtotal:
    synonyms: [net_amount, net_total]
    note: The amount before tax.
    cues:
      - after the label SUBTOTAL (weight 5)
      - after the label SUB TOTAL (weight 5)
      - after the label NET (weight 3)
  tax:
    synonyms: [tax_amount, vat, sales_tax]
    note: The amount of tax, not its rate.
    cues:
      - after the label TAX (weight 4)
      - after the label VAT (weight 4)
      - not after the label TOTAL
      - not a whole number (weight 4)
  date:
    synonyms: [invoice_date, issue_date, order_date, document_date, statement_date]
    note: The day on which the document was issued.
    cues:
      - after the label DATE
      - under the heading DATE
      - the first of its type (weight 1)
      - not after the label DUE (weight 4)
      - not under the heading DUE (weight 4)
  due_date:
    cues:
      - after the label DUE (weight 3)
      - under the heading DUE (weight 3)
  invoice_number:
    synonyms: [invoice_no, invoice_id]
    cues:
      - after the label INVOICE (weight 3)
      - under the heading INVOICE
      - not after the label DATE (weight 5)
  po_number:
    synonyms: [order_number, order_id, purchase_order]
    cues:
      - after the label PO (weight 3)
      - after the label ORDER (weight 3)
      - under the heading PO
      - under the heading ORDER
      - not after the label DATE (weight 5)
  vendor:
    synonyms: [seller, supplier, company, merchant, issuer, vendor_name]
    note: The business that sells, often named only in the letterhead.
    cues:
      - after the exact label FROM (weight 5)
      - under the exact heading FROM (weight 4)
      - on the first line (weight 1.5)
      - not starting with INVOICE (weight 3)
  customer:
    synonyms: [buyer, client, customer_name, bill_to]
    note: Who is billed, which need not be where the goods are sent.
    cues:
      - after the exact label BILL TO (weight 5)
      - under the exact heading BILL TO (weight 5)
      - under the exact heading SOLD TO (weight 5)
  "*.description":
    synonyms: [name, item, product]
    cues:
      - in the column DESCRIPTION (weight 3)
      - in the column with the most text
  "*.item_code":
    synonyms: [sku, code, product_code]
    cues:
      - in the column CODE (weight 4)
      - in the column SKU (weight 4)
  "*.quantity":
    synonyms: [qty]
    cues:
      - in the column QTY (weight 4)
      - in the column QUANTITY (weight 4)
  "*.unit_price":
    synonyms: [price, rate]
    note: The price of one unit, not the line's total.
    cues:
      - in the column PRICE (weight 4)
      - in the column RATE (weight 4)
      - not in the column TOTAL (weight 4)
  "*.amount":
    synonyms: [line_total, total]
    note: The line's total, not the price of one unit.
    cues:
      - in the column AMOUNT (weight 4)
      - in the column TOTAL (weight 4)
      - in the last column
