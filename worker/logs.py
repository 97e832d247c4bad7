"""Logs as one JSON object a line. They carry ids, and never an address, a key or anything from an instance."""

import json
import logging
import traceback
from datetime import UTC, datetime

_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}
_TALKATIVE = ("httpcore", "httpx", "numba", "rq.job", "rq.queue", "rq.worker", "filelock")
"""Libraries whose ordinary messages repeat ours, or hold URLs with coordinates or tokens in them."""


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
        }
        entry |= {name: value for name, value in vars(record).items() if name not in _STANDARD}
        if record.exc_info and record.exc_info[0]:
            # An exception's own text is left out, because it can quote the input.
            entry["exception"] = record.exc_info[0].__name__
            notes = getattr(record.exc_info[1], "__notes__", [])
            entry["traceback"] = "".join([*traceback.format_tb(record.exc_info[2]), *notes])
        return json.dumps(entry, default=str)


def configure_logging(level: str = "INFO") -> None:
    """Sends this process's logs to standard error. Whatever is passed as `extra=` becomes a field."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=level, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(logging.WARNING)
