import asyncio
import contextlib
import datetime
import io
import json
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from decimal import Decimal
from http.client import HTTPConnection
from pathlib import Path

from pawl_engine import Reply, Request
from pawl_engine._server import Server

# Pawl's own tests hold its side to the same examples.
EXAMPLES = json.loads((Path(__file__).parents[2] / "test/fixtures/protocol.json").read_text("utf-8"))


@dataclass
class Row:
    amount: Decimal
    day: datetime.date


class ServerTest(unittest.TestCase):
    def start(self, extract, token=None):
        server = Server(("127.0.0.1", 0), extract, "7", "small", token)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)

        def send(message=EXAMPLES["request"], method="POST", **headers):
            with contextlib.closing(HTTPConnection(*server.server_address, timeout=10)) as connection:
                body = json.dumps(message) if method == "POST" else None
                connection.request(method, "/", body, {"Content-Type": "application/json", **headers})
                response = connection.getresponse()
                return {"status": response.status, "body": json.load(response)}

        return send

    def test_it_describes_itself(self):
        self.assertEqual(self.start(dict)(method="GET")["body"], EXAMPLES["description"])

    def test_the_function_gets_the_request_and_gives_a_record(self):
        seen: list[Request] = []
        send = self.start(lambda request: seen.append(request) or {"shop": "Café Nord", "total": 7.5})
        self.assertEqual(send(), EXAMPLES["replies"]["plain"])
        self.assertEqual(seen[0].content.decode(), "Café Nord\nTotal 7,50 €\n")
        self.assertEqual((seen[0].file, seen[0].prompt), ("März/0042.txt", "Read {it}.\r\n"))

    def test_a_reply_has_usage_and_a_trace(self):
        reply = Reply({"shop": "Café Nord", "total": None}, 120, 15, 0.002, "No line says what is due.")
        self.assertEqual(self.start(lambda _: reply)(), EXAMPLES["replies"]["full"])

    def test_an_exception_fails_one_document(self):
        results = [ValueError("no page"), SystemExit(1), {"total": float("nan")}, {"total": object()}, {}]

        def extract(_):
            if isinstance(result := results.pop(0), BaseException):
                raise result
            return result

        send = self.start(extract)
        with contextlib.redirect_stderr(io.StringIO()) as log:
            self.assertEqual(send(), EXAMPLES["replies"]["failure"])
            self.assertEqual([send()["status"] for _ in range(4)], [500, 500, 500, 200])
        self.assertIn("Traceback", log.getvalue())

    def test_decimals_are_numbers_and_dates_are_iso(self):
        send = self.start(lambda _: {"rows": [Row(Decimal("1.500"), datetime.date(2026, 3, 5))]})
        self.assertEqual(send()["body"]["values"], {"rows": [{"amount": 1.5, "day": "2026-03-05"}]})

    def test_documents_run_side_by_side(self):
        together = threading.Barrier(4, timeout=5)
        send = self.start(lambda _: {"place": together.wait()})
        with ThreadPoolExecutor(4) as pool:
            places = pool.map(lambda _: send()["body"]["values"]["place"], range(4))
        self.assertEqual(sorted(places), [0, 1, 2, 3])

    def test_an_async_function_keeps_its_loop(self):
        loops = []

        async def extract(_):
            loops.append(asyncio.get_running_loop())
            return {"total": 1}

        send = self.start(extract)
        self.assertEqual([send()["body"]["values"] for _ in range(2)], [{"total": 1}] * 2)
        self.assertIs(*loops)

    def test_bad_requests_never_reach_the_function(self):
        send = self.start(self.fail)
        for change in ({"protocol": 2}, {"content": "not base64!"}, {"prompts": []}):
            self.assertEqual(send(EXAMPLES["request"] | change)["status"], 400)
        self.assertEqual(send(**{"Content-Type": "text/plain"})["status"], 415)

    def test_a_token_is_needed_where_one_is_set(self):
        send = self.start(lambda _: {}, token="sesame")
        statuses = [send(method="GET"), send(Authorization="Bearer other"), send(Authorization="Bearer sesame")]
        self.assertEqual([reply["status"] for reply in statuses], [401, 401, 200])
