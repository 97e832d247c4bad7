"""What the job store raises. Each message is fit to show to a user."""


class StoreError(Exception):
    """The store did not do what was asked, and changed nothing."""


class JobNotFoundError(StoreError):
    """There is no such job or group, or it is somebody else's."""


class IdempotencyConflictError(StoreError):
    """The idempotency key was first used with another request."""


class TooManyWaitingError(StoreError):
    """The owner has as many waiting jobs as the operator allows."""


class StoredFormatError(StoreError):
    """A newer version of wastebank wrote the record."""


class StoreOutageError(StoreError):
    """A condition of the server, which passes: the same call may succeed later."""


class StoreUnavailableError(StoreOutageError):
    """Redis does not answer. A write that timed out may still have been made."""


class StoreFullError(StoreOutageError):
    """Redis has no memory or no disk left."""


class StartError(Exception):
    """The service or a worker cannot start, for a reason that the operator can remove."""
