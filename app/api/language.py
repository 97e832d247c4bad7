"""Answers in the language that `?lang` or `Accept-Language` asks for. Routes write English, and it is turned here."""

import gzip
import json
import re
from typing import Annotated, Any, cast, get_args

from fastapi import Depends, Query, Request
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from solver.messages import Language, translate

MEANING = "The language of messages and files. Default: by `Accept-Language`, or else `en`."

_LANGUAGES = get_args(Language)
_RANGE = re.compile(r"\s*([a-z]+)[\w-]*\s*(?:;\s*q=([01](?:\.\d*)?))?\s*", re.ASCII)
_JSON = ("application/json", "application/problem+json")
_MESSAGES = {"message", "detail", "title", "error", "warnings", "notes"}
"""The members that hold a message, or a list of them."""
_LEFT_ALONE = {"metadata", "instance", "residents", "rows", "stops", "geometry"}
"""The members that hold a user's own data, or much and no message."""


def language_of(scope: Scope) -> Language:
    query = scope["query_string"]
    if b"lang=" in query and (asked := QueryParams(query).get("lang")) in _LANGUAGES:
        return cast(Language, asked)
    ranges = map(_RANGE.fullmatch, Headers(scope=scope).get("accept-language", "").lower().split(","))
    offered = [(found[1], float(found[2] or 1)) for found in ranges if found and found[1] in _LANGUAGES]
    best, weight = max(offered, key=lambda offer: offer[1], default=("en", 1))
    return cast(Language, best if weight else "en")


async def _asked(request: Request, lang: Annotated[Language | None, Query(description=MEANING)] = None) -> Language:
    return lang or language_of(request.scope)


Lang = Annotated[Language, Depends(_asked)]
"""For a route that writes a file or a page. JSON needs nothing."""


class Translation:
    """Translates the messages in JSON answers and events. An English answer is passed on unread."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        language = language_of(scope)
        answer = _Answer(send, language)
        if language != "en" and scope["path"].startswith("/v1/"):
            answer.tag_versions(MutableHeaders(scope=scope))
        await self._app(scope, receive, answer.send)


class _Answer:
    def __init__(self, send: Send, language: Language) -> None:
        self._send, self._language = send, language
        self._tag_end = '"'
        self._events = False
        self._held: Message | None = None
        self._body = bytearray()

    def tag_versions(self, request: MutableHeaders) -> None:
        """A translation gets an ETag of its own, or a cache would take one language for the other."""
        self._tag_end = f'-{self._language}"'
        tags = [tag.strip() for tag in request.get("if-none-match", "").split(",")]
        ours = [tag.replace(self._tag_end, '"') for tag in tags if tag == "*" or tag.endswith(self._tag_end)]
        request["if-none-match"] = ", ".join(ours)

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            await self._start(message)
        elif self._held:
            self._body += message.get("body", b"")
            if not message.get("more_body"):
                await self._finish(self._held)
        elif self._events:
            await self._send({**message, "body": _in_events(message.get("body", b""), self._language)})
        else:
            await self._send(message)

    async def _start(self, start: Message) -> None:
        headers = MutableHeaders(scope=start)
        headers.add_vary_header("Accept-Language")
        if self._language != "en":
            if tag := headers.get("etag"):
                headers["etag"] = tag.removesuffix('"') + self._tag_end
            kind = headers.get("content-type", "").partition(";")[0]
            self._events = kind == "text/event-stream"
            is_file = "content-disposition" in headers or "last-modified" in headers
            if kind in _JSON and not is_file:
                self._held = start
                return
        await self._send(start)

    async def _finish(self, start: Message) -> None:
        headers, body = MutableHeaders(scope=start), bytes(self._body)
        if body:
            body = await run_in_threadpool(_in_body, body, headers.get("content-encoding") == "gzip", self._language)
            headers["content-length"] = str(len(body))
        headers["content-language"] = self._language
        await self._send(start)
        await self._send({"type": "http.response.body", "body": body})


def _in_events(chunk: bytes, language: Language) -> bytes:
    return re.sub(rb"(?m)(?<=^data: )\{.*", lambda data: _in_json(data[0], language), chunk)


def _in_body(body: bytes, zipped: bool, language: Language) -> bytes:
    return gzip.compress(_in_json(gzip.decompress(body), language), 4) if zipped else _in_json(body, language)


def _in_json(text: bytes, language: Language) -> bytes:
    document = json.loads(text)
    if isinstance(document, dict) and "openapi" in document:
        return text
    return json.dumps(_within(document, language, False), separators=(",", ":")).encode()


def _within(value: Any, language: Language, is_message: bool) -> Any:
    match value:
        case str() if is_message:
            return translate(value, language)
        case list():
            return [_within(item, language, is_message) for item in value]
        case dict():
            return {k: v if k in _LEFT_ALONE else _within(v, language, k in _MESSAGES) for k, v in value.items()}
    return value
