format: 1
engine:
  command: [python3, extract.py, "{text}", "{prompt}"]
  prompts: [prompt.md]
# improve:
#   reflectionModel: MODEL # the model that edits prompt.md
