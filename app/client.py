"""The client's first address. It lives in `wastebank.client`."""

from wastebank.client import Client, ServiceError

__all__ = ["Client", "ServiceError"]
