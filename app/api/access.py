"""Who may ask: API keys where there are any, and otherwise only programs and pages on this machine."""

import hashlib
import hmac
import ipaddress
from collections.abc import Iterable
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api.problems import ProblemError
from app.settings import Settings, is_loopback

ANONYMOUS = "anonymous"
_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


class Keyring:
    """Tells whose request it is. An owner is a digest of the key, so that no key is ever stored."""

    def __init__(self, keys: Iterable[str]) -> None:
        self._digests = [_digest(key) for key in keys]

    def owner(self, key: str | None) -> str:
        if not self._digests:
            return ANONYMOUS
        offered = _digest(key or "")
        matches = [hmac.compare_digest(offered, known) for known in self._digests]  # a list: no early exit
        if any(matches):
            return offered[:32]
        detail = "That API key is not known." if key else "Send an API key as 'Authorization: Bearer KEY'."
        raise ProblemError(401, "unauthorized", detail, headers={"WWW-Authenticate": "Bearer"})


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()


class BrowserGuard:
    """Keeps other sites' pages from using a browser to reach a service that asks for no key.

    Such a page can post to it directly, which `Origin` shows, or point its own name at it, which `Host` shows.
    With keys neither works, because the page has no key to send.
    """

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._keyless = not settings.api_keys
        self._any_address = settings.allow_anonymous or not self._keyless
        self._names = {name.lower() for name in settings.allowed_hosts}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (refusal.response() if refusal else self._app)(scope, receive, send)

    def _refusal(self, scope: Scope) -> ProblemError | None:
        headers = Headers(scope=scope)
        if (self._keyless or self._names) and not self._is_ours(headers.get("host", "")):
            detail = "This service does not answer to that Host. The operator can add it to WASTEBANK_ALLOWED_HOSTS."
            return ProblemError(403, "foreign_host", detail)
        # A driver's link is its own key, and its page withholds its origin along with its address.
        unguarded = self._keyless and not scope["path"].startswith("/d/")
        if unguarded and scope["method"] not in _SAFE_METHODS and _is_cross_site(headers):
            return ProblemError(403, "cross_site", "A page of another site may not change anything here.")
        return None

    def _is_ours(self, host: str) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
            return name in self._names or is_loopback(name) or (bool(ipaddress.ip_address(name)) and self._any_address)
        except ValueError:
            return False


def _is_cross_site(headers: Headers) -> bool:
    if site := headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin = headers.get("origin")
    return origin is not None and origin.partition("://")[2].lower() != headers.get("host", "").lower()
