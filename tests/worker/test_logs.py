import json
import logging
import sys

from worker.logs import JsonFormatter


def test_a_line_is_json_with_the_extra_fields_and_without_an_exceptions_text():
    address = "Jalan Contoh 1"
    try:
        raise KeyError(address)
    except KeyError as error:
        error.add_note("frames of a helper process")
        fields = {"msg": "job %s", "args": ("failed",), "job_id": "abc", "exc_info": sys.exc_info()}
    line = JsonFormatter().format(logging.makeLogRecord(fields | {"levelname": "ERROR"}))

    entry = json.loads(line)
    assert (entry["message"], entry["job_id"], entry["exception"]) == ("job failed", "abc", "KeyError")
    assert "test_logs.py" in entry["traceback"]
    assert entry["traceback"].endswith("frames of a helper process")
    assert address not in line
    assert "\n" not in line
