"""A webhook receiver on loopback."""

import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

SECRET = "whsec_" + "c3ludGhldGljIHRlc3Qgc2VjcmV0IDAx"


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("content-length", 0)))
        self.server.requests.append((self.path, dict(self.headers), body))
        with suppress(OSError):
            while self.server.stalling:
                self.wfile.write(b"HTTP/1.1 102 Processing\r\n\r\n")
                time.sleep(0.05)
            self._answer()

    def _answer(self):
        self.send_response(self.server.answers.pop(0) if self.server.answers else 204)
        self.send_header("location", "/elsewhere")
        self.end_headers()

    def do_DELETE(self):
        self.do_POST()

    def do_GET(self):
        self.do_POST()

    def log_message(self, *_):
        pass


@contextmanager
def receiving(*answers, stalling=False):
    """Gives these status codes in turn, and then 204. It has `.host`, `.url` and `.requests`.

    For as long as `.stalling` is true, it only says again and again that it is processing.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.answers, server.requests, server.stalling = list(answers), [], stalling
        server.host = f"127.0.0.1:{server.server_port}"
        server.url = f"http://{server.host}/hook"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.stalling = False
            server.shutdown()
