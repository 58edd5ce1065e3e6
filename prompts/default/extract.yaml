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
# A cue with several terms, as in "A | B", holds for each. Those below are German, French, Spanish and Dutch.
# The cues here are for the layout engine. A model gets cues only from a dataset's own file.
fields:
  total:
    synonyms: [total_amount, grand_total, amount, invoice_total]
    note: The final amount, after tax and discounts.
    cues:
      - after the label TOTAL (weight 3)
      - after the label GRAND TOTAL (weight 4)
      - after the label AMOUNT DUE (weight 3)
      - after the label BALANCE DUE (weight 3)
      - after the exact label GROSS | TOTAL GROSS | GROSS TOTAL (weight 6)
      - the last value labelled TOTAL (weight 1)
      - not after the exact label TOTAL VAT (weight 6)
      - not after the label HOURS | WEIGHT | QUANTITY | QTY | ITEMS | SAVINGS | DISCOUNT (weight 5)
      - not after the label SUB TOTAL (weight 5)
      - not after the label TAX
      - not a whole number
      - the sum of amounts above it (weight 1)
      - after the label RECHNUNGSBETRAG | RECHNUNGSSUMME | ENDBETRAG | ENDSUMME | BRUTTOBETRAG | BRUTTOSUMME | FACTUURBEDRAG (weight 7)
      - after the label GESAMTBETRAG | GESAMTSUMME | GESAMT | SUMME | TOTAAL | TOTAALBEDRAG (weight 5)
      - after the label BRUTTO | TTC | TOTAL FACTURA | IMPORTE TOTAL | INCL BTW | INCLUSIEF BTW (weight 4)
      - after the label IVA INCLUIDO | INC VAT | INCL VAT | INCLUDING VAT (weight 7)
      - not after the label EX VAT | EXCL VAT | EXCLUDING VAT (weight 6)
      - under the exact heading TOTAL FACTURA | TOTAL TTC | GESAMTBETRAG (weight 5)
      - after the label ZAHLBETRAG | ZU ZAHLEN | À PAYER | A PAGAR | TE BETALEN (weight 3)
      - not after the label NETTO | OHNE | HT | SOUS TOTAL | TOTAL TVA | TOTAL TAXES | TOTAL IVA | BASE | EXCL | EXCLUSIEF | TOTAAL BTW (weight 6)
      - after the exact label GESAMTBETRAG | GESAMTSUMME (weight 1)
      - not after the label POSITIONEN | ZUSCHLÄGE | ABSCHLÄGE | RABATT | REMISE | ACOMPTE | ACOMPTES | HORS TAXES | HORS TAXE | HORS TVA | H T | WITHOUT VAT (weight 6)
      - after the label T T C | TVAC | TVA COMPRISE | TOUTES TAXES | WITH TAX | WITH VAT (weight 4)
      - the total of the column TTC | T T C | BRUTTOBETRAG | BRUTTO | INCL BTW | INVOICE TOTAL (weight 4)
      - the total of the column À PAYER | A PAYER | ZAHLBETRAG | A PAGAR | TE BETALEN | AMOUNT DUE (weight 2.5)
      - not in a table row with a price (weight 3)
      - the total of the column RECHNUNGSBETRAG | ENDBETRAG | TOTAL FACTURA (weight 6)
      - after the label BETRAG INKL | TOTAL INKL | SUMME INKL (weight 7)
  subtotal:
    synonyms: [net_amount, net_total]
    note: The amount before tax.
    cues:
      - after the label SUBTOTAL (weight 5)
      - after the label SUB TOTAL (weight 5)
      - after the label NET (weight 3)
      - after the label EX VAT | EXCL VAT | EXCLUDING VAT (weight 6)
      - after the label NETTOBETRAG | NETTOSUMME | SUMME NETTO | GESAMT NETTO | OHNE UST | OHNE MWST | TOTAL HT | BASE IMPONIBLE | EXCL BTW | EXCLUSIEF BTW (weight 6)
      - after the label ZWISCHENSUMME | NETTO | SOUS TOTAL | MONTANT HT | SUBTOTAAL (weight 3.5)
      - after the label GESAMTBETRAG NETTO | RECHNUNGSBETRAG NETTO | NETTOWERT | NETTOWARENWERT | NETTOGESAMTBETRAG | TOTAAL EXCL | NET HT | TOTAL NET HT | HT NET | TOTAL H T | HORS TAXES | HORS TAXE | HORS TVA | HTVA | WITHOUT VAT | WITHOUT TAX | BEFORE TAX | EXCLUDING TAX (weight 5)
      - after the label WARENWERT | POSITIONSSUMME | SUMME POSITIONEN | BASE HT (weight 3)
      - not after the label À PAYER | A PAYER | TTC | TAGE | TAGEN (weight 6)
      - not a whole number (weight 3)
      - not in a table row with a price (weight 3)
      - the total of the column HT | H T | NETTO | NETTOBETRAG | NETTOWERT | WARENWERT | BASE IMPONIBLE | EXCL BTW | VALEUR NETTE | SUBTOTAL | NET AMOUNT | WITHOUT VAT (weight 2.5)
  tax:
    synonyms: [tax_amount, vat, sales_tax]
    note: The amount of tax, not its rate.
    cues:
      - after the label TAX (weight 4)
      - after the label VAT (weight 4)
      - not after the label TOTAL
      - after the exact label TOTAL TAX | TOTAL VAT | TOTAL TVA | TOTAL IVA | TOTAAL BTW (weight 4)
      - not right after ON | OVER | AUF | AUS | SUR | SOBRE (weight 4)
      - not a whole number (weight 4)
      - after the label MWST | UST | MEHRWERTSTEUER | UMSATZSTEUER | STEUERBETRAG | TVA | IVA | BTW (weight 4)
      - not after the label OHNE | INKL | EX | EXCL | EXCLUDING | INC | INCL | INCLUDING | INCLUIDO | EXCLUSIEF | INCLUSIEF (weight 5)
      - after the label AUSGANGSSTEUER | T V A | I V A (weight 4)
      - after the exact label TAXES | STEUER | STEUERN | IMPUESTOS (weight 3)
      - not the largest on its line (weight 1.5)
      - the total of the column MWST | UST | STEUER | STEUERBETRAG | TAXE | TVA | T V A | IVA | BTW | VAT | TAX (weight 3)
      - not the total of the column OHNE | INKL | EXKL | EX | EXCL | INC | INCL | WITH | WITHOUT | BASE | HORS | NETTO | BRUTTO | NETTE | BRUTE (weight 10)
      - not in the header of a table (weight 3)
      - not in a table row with a price
      - not after the label WITH | WITHOUT | BEFORE (weight 5)
  date:
    synonyms: [invoice_date, issue_date, order_date, document_date, statement_date]
    note: The day on which the document was issued.
    cues:
      - after the label DATE
      - under the heading DATE
      - after the label INVOICED | ISSUED (weight 3)
      - the first of its type (weight 1)
      - not after the label DUE (weight 4)
      - not under the heading DUE (weight 4)
      - after the label RECHNUNGSDATUM | BELEGDATUM | DATE DE FACTURE | DE LA FACTURE | DATE FACTURE | D ÉMISSION | FECHA DE FACTURA | FECHA DE EMISIÓN | FACTUURDATUM (weight 7)
      - under the heading RECHNUNGSDATUM | BELEGDATUM | DATE DE FACTURE | DE LA FACTURE | DATE FACTURE | D ÉMISSION | FECHA DE FACTURA | FACTUURDATUM (weight 5)
      - after the label DATUM | VOM | FECHA (weight 3)
      - under the heading DATUM | FECHA
      - not after the label FÄLLIG | BESTELLUNG | AUFTRAG | LIEFERUNG | LIEFERSCHEIN | ÉCHÉANCE | LIVRAISON | COMMANDE | VENCIMIENTO | ENTREGA | PEDIDO (weight 5)
      - not under the heading ÉCHÉANCE | LIVRAISON | VENCIMIENTO | ENTREGA (weight 4)
      - under the exact heading DATE | DATUM | FECHA (weight 1.5)
      - after the label FACTURATION | AUSSTELLUNGSDATUM | ÉMISE LE (weight 4)
      - written after a place and a comma (weight 3)
      - after the exact label DU (weight 1)
      - not in a table row with a price (weight 2.5)
      - beside RECHNUNG | FACTURE | FACTURA | FACTUUR (weight 1)
      - not after the label VERTRAG | ANGEBOT | LEISTUNG | BIS | DEVIS | CONTRAT | LIMITE | PAIEMENT | RÈGLEMENT | ECHÉANCE | ECHEANCE (weight 5)
      - not under the heading AUFTRAG | BESTELLUNG | LIEFERSCHEIN | LIEFERSCHEINNUMMER | REFERENZNUMMER | COMMANDE | PEDIDO (weight 4)
  due_date:
    cues:
      - after the label DUE (weight 3)
      - under the heading DUE (weight 3)
      - after the label FÄLLIG | FÄLLIGKEIT | FÄLLIGKEITSDATUM | ZAHLBAR BIS | ÉCHÉANCE | VENCIMIENTO | VERVALDATUM (weight 4)
      - under the heading FÄLLIGKEIT | FÄLLIGKEITSDATUM | ÉCHÉANCE | VENCIMIENTO | VERVALDATUM (weight 3)
  invoice_number:
    synonyms: [invoice_no, invoice_id]
    cues:
      - after the label INVOICE (weight 3)
      - under the heading INVOICE
      - after the label RECHNUNGSNUMMER | RECHNUNGSNR | RECHNUNGS NR | BELEGNUMMER | FACTUURNUMMER | FACTUURNR (weight 6)
      - under the heading RECHNUNGSNUMMER | RECHNUNGSNR | RECHNUNGS NR | BELEGNUMMER | FACTUURNUMMER | FACTUURNR (weight 4)
      - after the label RECHNUNG | FACTURE | FACTURA | FACTUUR (weight 3)
      - after the exact label NR (weight 1.5)
      - not after the label TOTAL | FECHA | DATUM (weight 5)
      - under the heading RECHNUNG | FACTURE | FACTURA | FACTUUR
      - not after the label DATE (weight 5)
      - after the label SCHLUSSRECHNUNG | ABSCHLAGSRECHNUNG | TEILRECHNUNG | HONORARRECHNUNG | GUTSCHRIFT | AVOIR | CREDITNOTA | CREDIT NOTE (weight 4)
      - after the label BELEG NR | BELEGNR | RE NR | RG NR | RECH NR (weight 4)
      - under the heading BELEG NR | BELEGNR | RE NR | RG NR | RECH NR (weight 4)
      - after the exact label NUMMER | NUMÉRO | NÚMERO | N | NO (weight 1)
      - under the exact heading NUMMER | NUMMER DATUM | NUMÉRO | NÚMERO
      - not after the label ZUR RECHNUNG | SUR FACTURE | CLIENT | CLIENTE | KUNDENNR | KUNDENNUMMER | CUSTOMER | SEITE | PAGE (weight 4)
      - not after the label ORDER | BESTELLUNG | AUFTRAG | ANGEBOT | COMMANDE | DEVIS | PEDIDO (weight 4)
      - not under 4 characters long (weight 1)
      - followed by words or a date (weight 2.5)
      - written with digits (weight 4)
      - not taken without other evidence (weight 4)
  po_number:
    synonyms: [order_number, order_id, purchase_order]
    cues:
      - after the label PO (weight 3)
      - after the label ORDER (weight 3)
      - under the heading PO
      - under the heading ORDER
      - after the label BESTELLNUMMER | BESTELLUNG | AUFTRAGSNUMMER | COMMANDE | PEDIDO | ORDERNUMMER | BESTELNUMMER (weight 4)
      - not after the label DATE (weight 5)
  vendor:
    synonyms: [seller, supplier, company, merchant, issuer, vendor_name]
    note: The business that sells, often named only in the letterhead.
    cues:
      - after the exact label FROM (weight 5)
      - under the exact heading FROM (weight 4)
      - on the first line (weight 1.5)
      - not starting with INVOICE | PAGE (weight 3)
      - not containing DUPLICATE (weight 3)
      - not ending with INVOICE | RECEIPT | ORDER | STATEMENT | RECHNUNG (weight 3)
      - after the exact label VERKÄUFER | LIEFERANT | RECHNUNGSSTELLER | FOURNISSEUR | VENDEUR | PROVEEDOR | EMISOR | LEVERANCIER (weight 5)
      - under the exact heading VERKÄUFER | LIEFERANT | RECHNUNGSSTELLER | FOURNISSEUR | VENDEUR | PROVEEDOR | EMISOR | LEVERANCIER (weight 4)
      - ending with GMBH | AG | KG | UG | SARL | SAS | BV | SL (weight 1.5)
      - the first of several parts on its line (weight 3)
      - not starting with RECHNUNG | FACTURE | FACTURA | FACTUUR (weight 3)
      - the name in the address of the sender (weight 3.5)
      - not the name in the address of the recipient (weight 3)
      - not after the label VERKÄUFER | VENDEUR
      - after the exact label SOLD BY | ISSUER | SELLER | SUPPLIER (weight 5)
      - under the exact heading BILL FROM | SOLD BY | ISSUER | SELLER | SUPPLIER | RECHNUNGSAUSSTELLER (weight 4)
      - not mostly digits (weight 4)
  letterhead:
    cues:
      - on the first line (weight 3)
      - within the first 3 lines (weight 1)
      - not a single word (weight 3)
      - not written with digits (weight 3)
      - not ending with INVOICE | ORDER | STATEMENT | RECEIPT | ADVICE (weight 4)
  customer:
    synonyms: [buyer, client, customer_name, bill_to]
    note: Who is billed, which need not be where the goods are sent.
    cues:
      - after the exact label BILL TO (weight 5)
      - under the exact heading BILL TO (weight 5)
      - under the exact heading SOLD TO (weight 5)
      - after the exact label KUNDE | KÄUFER | RECHNUNGSEMPFÄNGER | CLIENT | FACTURÉ À | CLIENTE | FACTURAR A | KLANT (weight 5)
      - under the exact heading KUNDE | KÄUFER | RECHNUNGSEMPFÄNGER | CLIENT | FACTURÉ À | CLIENTE | FACTURAR A | KLANT (weight 5)
      - under the exact heading ADRESSÉ À | DESTINATAIRE | RECHNUNGSADRESSE | RECHNUNGSANSCHRIFT | BILLED TO | INVOICE TO (weight 4)
      - the name in the address of the recipient (weight 3.5)
      - not mostly digits (weight 4)
      - not a single word
  "*.date":
    synonyms: [transaction_date]
    cues:
      - in the first column
      - in the column DATUM | FECHA | BUCHUNGSTAG (weight 4)
  "*.debit":
    synonyms: [withdrawal, paid_out]
    cues:
      - in the column DEBITS | WITHDRAWAL | WITHDRAWALS | PAID OUT | MONEY OUT | SOLL | DÉBIT | CARGO | AF (weight 4)
  "*.credit":
    synonyms: [deposit, paid_in]
    cues:
      - in the column CREDITS | DEPOSIT | DEPOSITS | PAID IN | MONEY IN | HABEN | CRÉDIT | ABONO | BIJ (weight 4)
  "*.balance":
    cues:
      - in the column SALDO | SOLDE | KONTOSTAND (weight 4)
  "*.description":
    cues:
      - in the column DESCRIPTION (weight 3)
      - in the column with the most text
      - in the column BEZEICHNUNG | BESCHREIBUNG | ARTIKELBEZEICHNUNG | LEISTUNG | DÉSIGNATION | LIBELLÉ | DESCRIPCIÓN | CONCEPTO | OMSCHRIJVING (weight 3)
      - in the column VERWENDUNGSZWECK | BUCHUNGSTEXT | DETAILS | PARTICULARS
      - in the exact column PRODUCT | PRODUKT | ARTIKEL | PRODUIT | ARTICLE | PRESTATION | PRODUCTO | ARTÍCULO
      - written with letters (weight 0.5)
      - not taken without other evidence (weight 0.5)
  "*.name":
    synonyms: [item, product]
    cues:
      - in the column DESCRIPTION (weight 3)
      - in the column with the most text
      - in the column BEZEICHNUNG | BESCHREIBUNG | ARTIKELBEZEICHNUNG | LEISTUNG | DÉSIGNATION | LIBELLÉ | DESCRIPCIÓN | CONCEPTO | OMSCHRIJVING (weight 3)
      - in the exact column PRODUCT | PRODUKT | ARTIKEL | PRODUIT | ARTICLE | PRESTATION | PRODUCTO | ARTÍCULO
      - written with letters (weight 0.5)
      - not taken without other evidence (weight 0.5)
      - not carried on past a line that is not full
  "*.item_code":
    synonyms: [sku, code, product_code]
    cues:
      - in the column CODE (weight 4)
      - in the column SKU (weight 4)
      - in the column ARTIKELNUMMER | ARTIKELNR | ART NR | RÉFÉRENCE | RÉF | CÓDIGO | ARTIKELCODE (weight 4)
  "*.quantity":
    synonyms: [qty]
    cues:
      - in the column QTY (weight 4)
      - in the column QUANTITY (weight 4)
      - in the column MENGE | ANZAHL | QUANTITÉ | QTÉ | CANTIDAD | CANT | AANTAL (weight 4)
      - in the exact column HOURS | HRS | STUNDEN | HEURES | HORAS | UREN (weight 3)
      - in the exact column ANZ | STK | STÜCK | QTE | QUANTITE | QUANT | UDS | UNIDADES | NB | HOEV (weight 3)
  "*.unit_price":
    synonyms: [price, rate]
    note: The price of one unit, not the line's total.
    cues:
      - in the column PRICE (weight 4)
      - in the column RATE (weight 4)
      - not in the column TOTAL (weight 4)
      - in the column PREIS | EINZELPREIS | STÜCKPREIS | PRIX | PU | P U | PRECIO | PRIJS | STUKPRIJS (weight 4)
  "*.amount":
    synonyms: [line_total, total]
    note: The line's total, not the price of one unit.
    cues:
      - in the column AMOUNT (weight 4)
      - in the column TOTAL (weight 4)
      - in the last column
      - in the column BETRAG | GESAMT | GESAMTPREIS | GESAMTBETRAG | NETTOBETRAG | SUMME | MONTANT | IMPORTE | BEDRAG | TOTAAL (weight 4)
      - the product of two numbers in its row
      - in the exact column NETTO | NET | WERT | NETTOWERT | G PREIS | GP (weight 3)
      - not in the exact column VAT | TAX | UST | MWST | TVA | TAXES | IVA | BTW | BALANCE | SALDO | SOLDE (weight 4)
