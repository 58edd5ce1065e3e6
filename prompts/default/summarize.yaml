format: 1
version: 1
parent: null
change: First draft.
instructions: |
  Summarize the passages for a reader who has a minute.
  Lead with what the documents are, then give the figures, dates, obligations and changes that matter most.
  State only what the passages say. Leave out boilerplate.
fields: {}
