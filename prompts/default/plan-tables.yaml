# A dataset's own file, in prompts/<dataset>/, is used in place of the one in prompts/default/.
format: 1
version: 1
parent: null
change: First draft.
instructions: |
  Plan CSV tables for a person who will open them in a spreadsheet.
  Keep one overview table and one table for each list. Give every field exactly one column, under a short, clear header.
  Where two fields always hold the same value, keep one of them.
# A guide under a field's dotted name can rename its column, or drop it:
#   items.sku: { drop: true }
fields: {}
