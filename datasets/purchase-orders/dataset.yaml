format: 1
description: Synthetic purchase orders with line items, from fictional buyers.
locale: en-US
fields:
  po_number:
    type: id
    required: true
    description: The number that the buyer gave the order.
  order_date:
    type: date
    required: true
    description: The day the order was placed.
  delivery_date:
    type: date
    description: The day by which the goods must arrive.
  buyer:
    type: text
    required: true
    description: The company that placed the order.
  supplier:
    type: text
    required: true
    description: The company that is to supply the goods.
  ordered_by:
    type: text
    sensitive: true
    description: The person who asked for the goods.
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
