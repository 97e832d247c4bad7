"""Describes the bodies that FastAPI cannot see, because routes read and send them as bytes."""

from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.api import examples
from app.api.problems import problems
from solver.model import Instance
from wastebank.schemas import Problem

Json = dict[str, Any]

_REFERENCE = "#/components/schemas/{model}"
_described: dict[str, type[BaseModel]] = {"Problem": Problem}

_FILE = {"type": "string", "format": "binary"}
_FORM = {
    "type": "object",
    "additionalProperties": False,
    "properties": {
        "settings": {**_FILE, "description": "An instance without the lists that come as tables; or a whole one."},
        "workbook": {**_FILE, "description": "XLSX, ODS or XLS, with a sheet for each list."},
        "residents": {**_FILE, "description": "CSV, XLSX, ODS, XLS, GeoJSON or KML."},
        **{name: {**_FILE, "description": "Likewise."} for name in ("banks", "vehicles", "dumps")},
        "mapping": {"type": "string", "description": "JSON: a field for each column, and defaults."},
        "encoding": {"type": "string", "default": "", "description": "The CSV's code page, such as cp1252."},
        "decimal": {"type": "string", "enum": ["point", "comma"], "description": "The tables' decimal mark."},
    },
}


def schema_of(model: type[BaseModel], example: object = None) -> Json:
    """The `content` of a JSON request or response."""
    _described[model.__name__] = model
    shown = {} if example is None else {"example": example}
    return {"application/json": {"schema": {"$ref": _REFERENCE.format(model=model.__name__)}, **shown}}


def json_body(model: type[BaseModel], example: object = None) -> Json:
    """The `openapi_extra` of a route that reads `Body`."""
    return {"requestBody": {"required": True, "content": schema_of(model, example)}}


def instance_body() -> Json:
    others = {
        "multipart/form-data": {"schema": _FORM},
        "text/plain": {"schema": {"type": "string", "description": "A Cordeau or VRPLIB file."}},
    }
    return {"requestBody": {"required": True, "content": schema_of(Instance, examples.INSTANCE) | others}}


def files(media_types: Iterable[str], description: str = "The file.") -> dict[int | str, Json]:
    """The `responses` of a download."""
    return {200: {"description": description, "content": {kind.partition(";")[0]: {} for kind in media_types}}}


def complete(document: Json) -> Json:
    """Adds the models named above, and puts problem documents in the place of FastAPI's own 422."""
    _, found = models_json_schema([(model, "validation") for model in _described.values()], ref_template=_REFERENCE)
    schemas = document["components"]["schemas"] | found["$defs"]
    unused = ("HTTPValidationError", "ValidationError")
    document["components"]["schemas"] = {name: schemas[name] for name in sorted(schemas) if name not in unused}
    for operations in document["paths"].values():
        for operation in operations.values():
            responses = operation["responses"]
            if "422" in responses:
                responses["422"] = problems(422)[422]
            operation["responses"] = dict(sorted(responses.items()))
    return document
