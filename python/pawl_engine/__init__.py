"""Serves a Python function as an extraction engine for Pawl."""

from ._protocol import Reply, Request
from ._server import serve

__all__ = ["Reply", "Request", "serve"]
