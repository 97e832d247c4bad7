"""A webhook receiver on loopback."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

SECRET = "whsec_" + "c3ludGhldGljIHRlc3Qgc2VjcmV0IDAx"


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("content-length", 0)))
        self.server.requests.append((self.path, dict(self.headers), body))
        self.send_response(self.server.answers.pop(0) if self.server.answers else 204)
        self.send_header("location", "/elsewhere")
        self.end_headers()

    def do_DELETE(self):
        self.do_POST()

    def log_message(self, *_):
        pass


@contextmanager
def receiving(*answers):
    """Gives these status codes in turn, and then 204. It has `.host`, `.url` and `.requests`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.answers, server.requests = list(answers), []
        server.host = f"127.0.0.1:{server.server_port}"
        server.url = f"http://{server.host}/hook"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
