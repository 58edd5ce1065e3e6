"""Reads one receipt with a model: python extract.py RECEIPT PROMPT"""

import os
import sys
from pathlib import Path

from openai import OpenAI

FIELDS = ["shop", "date", "total"]
SCHEMA: dict[str, object] = {
    "type": "object",
    "properties": {name: {"type": "string"} for name in FIELDS},
    "required": FIELDS,
    "additionalProperties": False,
}

receipt, template = (Path(path).read_text("utf-8") for path in sys.argv[1:])
reply = OpenAI().chat.completions.create(
    model=os.environ["OPENAI_MODEL"],
    messages=[{"role": "user", "content": template.format(receipt=receipt)}],
    response_format={"type": "json_schema", "json_schema": {"name": "receipt", "strict": True, "schema": SCHEMA}},
    temperature=0,
    max_tokens=200,
)
print(reply.choices[0].message.content)
