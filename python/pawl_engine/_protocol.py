"""The messages between Pawl and a server."""

import base64
import dataclasses
import datetime
import decimal
import enum
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

PROTOCOL = 1

T = TypeVar("T")


@dataclass(frozen=True)
class Request:
    """One document, with the prompts that are on trial."""

    file: str
    content: bytes
    text: str
    fields: Mapping[str, object]
    locale: str
    prompts: Mapping[str, str]

    @property
    def prompt(self) -> str:
        """The first file under `engine.prompts`."""
        for text in self.prompts.values():
            return text
        raise LookupError("Pawl sent no prompt. List your prompt file under engine.prompts in pawl.yaml.")


@dataclass(frozen=True)
class Reply:
    """A record with what it cost, and a trace for the model that edits the prompt."""

    values: object
    input_tokens: int | None = None
    output_tokens: int | None = None
    cost: float | None = None
    trace: str | None = None


def read_request(body: bytes) -> Request:
    """Raises ValueError for anything but a request of this protocol."""
    message: object = json.loads(body)
    if not isinstance(message, dict) or message.get("protocol") != PROTOCOL:
        raise ValueError(f"this server speaks protocol {PROTOCOL}. Upgrade the older of Pawl and pawl-engine.")
    members: dict[str, object] = message

    def part(name: str, kind: type[T]) -> T:
        value = members.get(name)
        if isinstance(value, kind):
            return value
        raise ValueError(f'"{name}" should be a {kind.__name__}.')

    return Request(
        file=part("file", str),
        content=base64.b64decode(part("content", str), validate=True),
        text=part("text", str),
        fields=part("fields", dict),
        locale=part("locale", str),
        prompts=part("prompts", dict),
    )


def _plain(value: object) -> object:
    # As a number, since Pawl would read the text "1.500" by the document's locale.
    if isinstance(value, decimal.Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, enum.Enum):
        return value.value
    if isinstance(value, Mapping):
        return dict(value)
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if callable(dump := getattr(value, "model_dump", None)):
        return dump()
    raise TypeError(f"a {type(value).__name__} cannot be sent. Return text, numbers, dates, lists and dicts.")


def write_reply(result: object, version: str | None) -> bytes:
    reply = result if isinstance(result, Reply) else Reply(result)
    usage = {"inputTokens": reply.input_tokens, "outputTokens": reply.output_tokens, "cost": reply.cost}
    extras = {
        "version": version,
        "usage": {name: amount for name, amount in usage.items() if amount is not None},
        "trace": reply.trace,
    }
    message = {"values": reply.values, **{name: part for name, part in extras.items() if part}}
    return json.dumps(message, default=_plain, allow_nan=False).encode()
