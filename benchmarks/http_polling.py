"""Status polls against /healthz, from many clients at once, while a worker solves the job that they ask about.

python -m benchmarks.http_polling
"""

import argparse
import asyncio
import re
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

from app.service import running_service
from app.settings import Settings
from solver.synthetic.generate import city
from wastebank.client import Client

ROUNDS = 3
TARGET = 0.5
KEY = "benchmark-key"


async def poll(url, path, until):
    """One client on one connection. It writes HTTP by hand, because a client library is slower than the server."""
    address = urlsplit(url)
    reader, writer = await asyncio.open_connection(address.hostname, address.port)
    request = f"GET {path} HTTP/1.1\r\nHost: {address.netloc}\r\nAuthorization: Bearer {KEY}\r\n\r\n".encode()
    answers = 0
    while time.monotonic() < until:
        writer.write(request)
        head = await reader.readuntil(b"\r\n\r\n")
        if not head.startswith(b"HTTP/1.1 200"):
            raise RuntimeError(f"{path} answered {head.splitlines()[0].decode()}")
        await reader.readexactly(int(re.search(rb"content-length: (\d+)", head)[1]))
        answers += 1
    writer.close()
    return answers


async def rate(url, path, clients, seconds):
    began = time.monotonic()
    answers = await asyncio.gather(*(poll(url, path, began + seconds) for _ in range(clients)))
    return sum(answers) / (time.monotonic() - began)


def measure(client, url, residents, clients, seconds):
    """Requests a second of /healthz and of the status, in alternating rounds so that both meet the same load."""
    job = client.submit({**city(residents), "options": {"time_limit": 600}})
    next(update for update in client.watch(job.id) if update.best or update.finished)
    paths = ("/healthz", f"/v1/jobs/{job.id}")
    rounds = [[asyncio.run(rate(url, path, clients, seconds / ROUNDS)) for path in paths] for _ in range(ROUNDS)]
    if (status := client.job(job.id).status) != "running":
        raise RuntimeError(f"the job was to run throughout, but is {status}")
    client.delete(job.id)
    return [sum(rates) / ROUNDS for rates in zip(*rounds, strict=True)]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--residents", type=int, nargs="+", default=[201, 50_000])
    parser.add_argument("--clients", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=4.5, help="for each route and size")
    arguments = parser.parse_args()
    print(f"| Residents | `/healthz` a second | Status polls a second | Ratio | At least {TARGET} |")
    print("| ---: | ---: | ---: | ---: | --- |")
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(port=0, workers=1, data_dir=Path(folder), api_keys=[KEY], log_level="WARNING")
        with running_service(settings) as service, Client(service.url, KEY) as client:
            for residents in arguments.residents:
                health, status = measure(client, service.url, residents, arguments.clients, arguments.seconds)
                verdict = "met" if status >= TARGET * health else "missed"
                print(f"| {residents:,} | {health:,.0f} | {status:,.0f} | {status / health:.2f} | {verdict} |")


if __name__ == "__main__":
    main()
