format: 1
description: Synthetic invoices with line items, from fictional vendors.
locale: en-US
fields:
  invoice_number:
    type: id
    required: true
    description: The number that the vendor gave the invoice.
  invoice_date:
    type: date
    required: true
    description: The day the invoice was issued.
  due_date:
    type: date
    description: The day by which it must be paid.
  po_number:
    type: id
    description: The number of the customer's purchase order.
  vendor:
    type: text
    required: true
    description: The company that issued the invoice.
  customer:
    type: text
    required: true
    description: The company that is billed.
  subtotal:
    type: money
    description: The sum of the lines, before shipping and tax.
  shipping:
    type: money
    description: The charge for delivery.
  tax:
    type: money
    description: The amount of sales tax.
  total:
    type: money
    required: true
    critical: true
    description: The full price, with shipping and tax.
  amount_paid:
    type: money
    description: What the customer has already paid.
  balance_due:
    type: money
    description: What is left to pay, where the invoice lists payments.
  items:
    type: list
    required: true
    description: The goods, one row for each line.
    fields:
      item_code:
        type: id
        description: The seller's code for the product.
      description:
        type: text
        required: true
        description: What the product is.
      quantity:
        type: number
        required: true
        description: How many units.
      unit_price:
        type: money
        required: true
        description: The price of one unit.
      amount:
        type: money
        required: true
        description: The quantity times the unit price.
