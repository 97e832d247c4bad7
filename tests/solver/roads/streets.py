"""A synthetic town for the real engine, and a relay that makes a server misbehave."""

import itertools
import math
import threading
import urllib.request
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from solver.evaluator.travel import Travel
from solver.roads import survey
from solver.validation import parse_instance

STEP = 0.002
BLOCK_KM = 0.221
"""Between crossings, to within half a percent either way."""
SIDE = 10
ONE_WAY_ROW = 5
"""The mainland's street along this row is eastbound only."""
NO_TURN = 7, 1
"""Coming to this crossing from the west, one may not turn north."""
FOOTWAY, ALLEY = ((2, 2), (3, 3)), ((2, 7), (3, 8))
"""Each cuts across a block."""
ISLAND, ISLET = 40, -10
"""The first columns of two networks with no bridge: one as large as the mainland, and a single block."""
JAVA, BRAZIL = 110.35, -40.0
"""Longitudes. The town is on both: traffic keeps left on the first, and right on the second."""


def at(column, row, west=JAVA):
    return {"lat": round(-7.8 + row * STEP, 6), "lon": round(west + column * STEP, 6)}


def town(residents, banks=((0, 0),), west=JAVA, **more):
    """An instance on the streets. `residents` maps ids to (column, row)."""
    return {
        "travel": {"metric": "road"},
        "banks": [{"id": f"B{b}", "location": at(*place, west)} for b, place in enumerate(banks, 1)],
        "vehicles": [{"id": "cart", "capacity": 1000}],
        "residents": [{"id": key, "location": at(*place, west), "amount": 1} for key, place in residents.items()],
        "options": {"max_iterations": 200},
        **more,
    }


def travel_in(data, roads):
    return Travel(survey(parse_instance(data), roads).instance)


def blocks_along(line):
    return sum(math.dist(*leg) for leg in itertools.pairwise(line)) / STEP


def town_map(west=JAVA):
    grids = [(0, SIDE), (ISLAND, SIDE), (ISLET, 2)]
    crossings = [(first + x, y) for first, side in grids for x in range(side) for y in range(side)]
    ids = {crossing: number for number, crossing in enumerate(crossings, 1)}
    nodes = ['<node id="{}" lat="{lat}" lon="{lon}"/>'.format(ids[c], **at(*c, west)) for c in crossings]
    streets = {FOOTWAY: {"highway": "footway"}, ALLEY: {"highway": "service", "service": "alley"}}
    for x, y in crossings:
        one_way = {"oneway": "yes"} if y == ONE_WAY_ROW and 0 <= x < SIDE else {}
        streets[(x, y), (x + 1, y)] = {"highway": "residential", "name": f"Row {y}", **one_way}
        streets[(x, y), (x, y + 1)] = {"highway": "residential", "name": f"Column &lt;{x}&gt;"}
    numbers = {ends: number for number, ends in enumerate((ends for ends in streets if ends[1] in ids), 1)}
    ways = [
        f'<way id="{number}"><nd ref="{ids[ends[0]]}"/><nd ref="{ids[ends[1]]}"/>'
        + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in streets[ends].items())
        + "</way>"
        for ends, number in numbers.items()
    ]
    x, y = NO_TURN
    restriction = (
        f'<relation id="1"><member type="way" ref="{numbers[(x - 1, y), NO_TURN]}" role="from"/>'
        f'<member type="node" ref="{ids[NO_TURN]}" role="via"/>'
        f'<member type="way" ref="{numbers[NO_TURN, (x, y + 1)]}" role="to"/>'
        '<tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>'
    )
    return "\n".join(['<osm version="0.6">', *nodes, *ways, restriction, "</osm>"])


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
