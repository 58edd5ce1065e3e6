# A dataset's own file, in prompts/<dataset>/, is used in place of the one in prompts/default/.
format: 1
version: 1
parent: null
change: First draft.
instructions: |
  Design one schema for this batch of documents, which may be of several kinds.
  Give every fact that a bookkeeper would want one field, named in snake_case, with the narrowest type that fits.
  Labels that mean the same thing are one field with synonyms. A table is a list whose fields are its columns.
  Leave out boilerplate, and fields that none of the documents has a value for.
# Each guide names a field, and lists the printed labels that mean it.
fields:
  invoice_number:
    type: id
    synonyms: [invoice no, "invoice #", invoice]
  po_number:
    type: id
    synonyms: [po, po no, "po #", purchase order, order number, order no]
  date:
    type: date
    synonyms: [invoice date, issue date, date of issue]
  due_date:
    type: date
    synonyms: [due, payment due]
  vendor:
    type: text
    synonyms: [seller, supplier, from]
  customer:
    type: text
    synonyms: [bill to, sold to, buyer]
  subtotal:
    type: money
    synonyms: [sub total]
  tax:
    type: money
    synonyms: [vat, sales tax]
  total:
    type: money
    synonyms: [grand total, total amount]
  items.item_code:
    type: id
    synonyms: [sku, code]
  items.quantity:
    type: number
    synonyms: [qty]
  items.unit_price:
    type: money
    synonyms: [price]
  # In a table without a header, a column goes to the guide whose cue fits it.
  "*.description":
    type: text
    synonyms: [details]
    cues: [in the column with the most text]
  "*.amount":
    type: money
    synonyms: [line total, total]
    cues: [in the last column]
