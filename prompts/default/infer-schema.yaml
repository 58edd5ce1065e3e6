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
# Each guide names a field, and lists the printed labels that mean it, the surest first. A label is passed over where
# its values are of another type, or where it stands beside a surer one with another value.
fields:
  invoice_number:
    type: id
    synonyms:
      [
        invoice no,
        "invoice #",
        invoice,
        inv no,
        rechnungsnummer,
        rechnungs nr,
        rechnung nr,
        rechnung,
        numéro de facture,
        facture n,
        facture,
        factura nº,
        factura,
        factuurnummer,
        document no,
        number,
        nr,
      ]
  po_number:
    type: id
    synonyms:
      [
        po,
        po no,
        "po #",
        purchase order,
        order number,
        order no,
        "order #",
        order,
        your order,
        order ref,
        bestellnummer,
        bestellung,
        commande,
        pedido,
      ]
  contract_number:
    type: id
    synonyms: [contract, agreement no, vertragsnummer]
  account_number:
    type: id
    synonyms: [account no, bank account, a/c no, account, kontonummer]
  date:
    type: date
    synonyms:
      [
        invoice date,
        issue date,
        date of issue,
        issued,
        statement date,
        order date,
        po date,
        rechnungsdatum,
        datum,
        date de facture,
        fecha,
        factuurdatum,
        vom,
      ]
  due_date:
    type: date
    synonyms: [due, payment due, pay by, fälligkeit, fällig am, échéance, date d'échéance, vencimiento, vervaldatum]
  delivery_date:
    type: date
    synonyms: [deliver by, required by, need by, lieferdatum, date de livraison]
  pay_date:
    type: date
    synonyms: [payment date, paid on]
  period_start:
    type: date
    synonyms: [start date, statement period start, pay period start, billing period start, from]
  period_end:
    type: date
    synonyms: [end date, statement period end, pay period end, billing period end, to]
  # The name at the top of the page, where no label gives it.
  letterhead:
    type: text
    note: Who issued the document.
    cues: [on the first line]
  vendor:
    type: text
    synonyms: [seller, supplier, from, lieferant, fournisseur, proveedor, leverancier]
  customer:
    type: text
    synonyms: [bill to, billed to, sold to, invoice to, buyer, client, kunde, cliente, klant]
  ship_to:
    type: text
    synonyms: [deliver to]
  account_holder:
    type: text
    synonyms: [account name, prepared for, kontoinhaber]
  employee:
    type: text
  employee_id:
    type: id
    synonyms: [employee no, staff no, payroll no, personalnummer]
  terms:
    synonyms: [payment terms]
  subtotal:
    type: money
    synonyms:
      [sub total, net amount, merchandise total, nettobetrag, zwischensumme, total ht, base imponible, subtotaal]
  shipping:
    type: money
    synonyms: [shipping & handling, freight, delivery, versandkosten]
  tax:
    type: money
    synonyms: [vat, sales tax, gst, mwst, zzgl mwst, ust, steuerbetrag, tva, iva, btw]
  total:
    type: money
    synonyms:
      [
        grand total,
        total amount,
        invoice total,
        order total,
        po total,
        total value,
        rechnungsbetrag,
        bruttosumme,
        gesamtbetrag,
        total ttc,
        totaal,
        total due,
        amount due,
      ]
  amount_paid:
    type: money
    synonyms: [paid, payments received, deposit received]
  balance_due:
    type: money
    synonyms: [amount due, total due, zahlbetrag, net à payer]
  opening_balance:
    type: money
    synonyms: [start balance, beginning balance, previous balance, balance brought forward]
  closing_balance:
    type: money
    synonyms: [end balance, ending balance, new balance]
  total_credits:
    type: money
    synonyms: [total deposits, total paid in, money in]
  total_debits:
    type: money
    synonyms: [total withdrawals, total paid out, money out]
  gross_pay:
    type: money
    synonyms: [total earnings, total payments]
  total_deductions:
    type: money
  net_pay:
    type: money
    synonyms: [take home pay, net payment]
  items.item_code:
    type: id
    synonyms: [sku, code, part no, item no, "item #", artikelnummer, art nr, référence, código]
  items.quantity:
    type: number
    synonyms: [qty, menge, anzahl, quantité, qté, cantidad, aantal]
  items.unit_price:
    type: money
    synonyms: [price, unit cost, einzelpreis, preis, prix unitaire, precio, prijs]
  transactions.debit:
    type: money
    synonyms: [debits, withdrawals, paid out, money out, soll]
  transactions.credit:
    type: money
    synonyms: [credits, deposits, paid in, money in, haben]
  transactions.balance:
    type: money
    synonyms: [saldo, solde]
  earnings.description:
    type: text
    synonyms: [earnings, payments]
  deductions.description:
    type: text
    synonyms: [deduction, deductions]
  "*.date":
    type: date
    synonyms: [datum, fecha]
  "*.year_to_date":
    type: money
    synonyms: [ytd]
  # In a table without a header, a column goes to the guide whose cue fits it.
  "*.description":
    type: text
    synonyms: [details, item description, bezeichnung, beschreibung, désignation, descripción, concepto, omschrijving]
    cues: [in the column with the most text]
  "*.amount":
    type: money
    synonyms: [line total, total, betrag, gesamt, montant, importe, bedrag]
    cues: [in the last column]
