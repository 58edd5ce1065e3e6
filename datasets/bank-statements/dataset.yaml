format: 1
description: Synthetic monthly bank statements, from fictional banks.
locale: en-GB
fields:
  bank:
    type: text
    required: true
    description: The bank that issued the statement.
  account_holder:
    type: text
    required: true
    sensitive: true
    description: The person who owns the account.
  account_number:
    type: id
    required: true
    sensitive: true
    description: The number, without the sort code.
  statement_date:
    type: date
    description: The day the statement was issued.
  period_start:
    type: date
    required: true
    description: The first day that it covers.
  period_end:
    type: date
    required: true
    description: The last day that it covers.
  opening_balance:
    type: money
    required: true
    description: The balance before the first transaction.
  total_credits:
    type: money
    description: The sum of the money paid in.
  total_debits:
    type: money
    description: The sum of the money paid out.
  closing_balance:
    type: money
    required: true
    critical: true
    description: The balance at the period's end.
  transactions:
    type: list
    required: true
    description: The payments in and out. A balance brought forward is not one.
    fields:
      date:
        type: date
        required: true
        description: The day it was booked.
      description:
        type: text
        required: true
        description: Who paid or was paid, and how.
      debit:
        type: money
        description: The amount paid out.
      credit:
        type: money
        description: The amount paid in.
      balance:
        type: money
        required: true
        description: The balance afterwards; negative when overdrawn.
