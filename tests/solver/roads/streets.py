"""A synthetic town for a real OSRM server, and a relay that makes that server misbehave."""

import contextlib
import os
import socket
import subprocess
import threading
import time
import urllib.request
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx

OSRM = Path(os.environ.get("OSRM_DIR") or Path(__file__).parents[3] / ".osrm") / "osrm"
STEP = 0.002
BLOCK_KM = 0.221
"""Between crossings, to within half a percent either way."""
SIDE = 10
ONE_WAY_ROW = 5
"""The mainland's street along this row is eastbound only."""
ISLAND, ISLET = 40, -10
"""The first columns of two networks with no bridge: one as large as the mainland, and a single block."""


def at(column, row):
    return {"lat": round(-7.8 + row * STEP, 6), "lon": round(110.35 + column * STEP, 6)}


def town(residents, banks=((0, 0),), **more):
    """An instance on the streets. `residents` maps ids to (column, row)."""
    return {
        "travel": {"metric": "road"},
        "banks": [{"id": f"B{b}", "location": at(*place)} for b, place in enumerate(banks, 1)],
        "vehicles": [{"id": "cart", "capacity": 1000}],
        "residents": [{"id": key, "location": at(*place), "amount": 1} for key, place in residents.items()],
        "options": {"max_iterations": 200},
        **more,
    }


def _map():
    grids = [(0, SIDE), (ISLAND, SIDE), (ISLET, 2)]
    crossings = [(first + x, y) for first, side in grids for x in range(side) for y in range(side)]
    ids = {crossing: number for number, crossing in enumerate(crossings, 1)}
    nodes = ['<node id="{}" lat="{lat}" lon="{lon}"/>'.format(ids[crossing], **at(*crossing)) for crossing in crossings]
    streets = [
        ([(first + (j if eastward else i), i if eastward else j) for j in range(side)], (first, eastward, i))
        for first, side in grids
        for eastward in (True, False)
        for i in range(side)
    ]
    ways = [
        f'<way id="{number}">'
        + "".join(f'<nd ref="{ids[crossing]}"/>' for crossing in street)
        + '<tag k="highway" v="residential"/>'
        + ('<tag k="oneway" v="yes"/>' if name == (0, True, ONE_WAY_ROW) else "")
        + "</way>"
        for number, (street, name) in enumerate(streets, 1)
    ]
    return "\n".join(['<osm version="0.6">', *nodes, *ways, "</osm>"])


def build_map(folder):
    (folder / "town.osm").write_text(_map())
    extract = "extract", "--small-component-size", "100", "-p", OSRM / "share/profiles/car.lua", "town.osm"
    for tool, *arguments in extract, ("contract", "town.osrm"):
        subprocess.run([OSRM / f"bin/osrm-{tool}", "-t", "1", *arguments], cwd=folder, check=True, capture_output=True)
    return folder / "town.osrm"


@contextlib.contextmanager
def routed(built, *options):
    """The address of a running osrm-routed."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [OSRM / "bin/osrm-routed", "-i", "127.0.0.1", "-p", str(port), "-t", "2", *options, built]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            deadline = time.monotonic() + 60
            while not _answers(f"http://127.0.0.1:{port}/nearest/v1/driving/110.35,-7.8"):
                assert server.poll() is None and time.monotonic() < deadline, "osrm-routed did not start"
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def _answers(url):
    try:
        return httpx.get(url, trust_env=False).is_success
    except httpx.TransportError:
        return False


class Relay(ThreadingHTTPServer):
    """Passes requests on to `upstream`, unless `mishap(number, path)` gives "hang", "drop" or (status, body)."""

    def __init__(self, upstream):
        super().__init__(("127.0.0.1", 0), _Relaying)
        self.upstream, self.url = upstream, f"http://127.0.0.1:{self.server_port}"
        self.paths, self.mishap, self.closing = [], lambda number, path: None, threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()


class _Relaying(BaseHTTPRequestHandler):
    def do_GET(self):
        relay = self.server
        relay.paths.append(self.path)
        mishap = relay.mishap(len(relay.paths), self.path)
        if mishap == "hang":
            relay.closing.wait()
        if mishap in ("hang", "drop"):
            return
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        status, body = mishap or (200, direct.open(relay.upstream + self.path).read())
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
