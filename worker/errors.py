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

    def __init__(self, message: str, remedy: str = "") -> None:
        super().__init__(message)
        self.remedy = remedy
        """What the operator can do about it."""
        self.cause = ""
        """In the words of Redis or the system. It can name a host, so it is for the operator only."""

    @property
    def diagnosis(self) -> str:
        return f"{self} Cause: {self.cause.rstrip('.')}." if self.cause else str(self)

    @property
    def explanation(self) -> str:
        return f"{self.diagnosis} {self.remedy}".rstrip()


class StoreUnavailableError(StoreOutageError):
    """Redis does not answer. A write that timed out may still have been made."""


class StoreSetupError(StoreUnavailableError):
    """It will not pass until the operator mends a password, a certificate or a permission."""


class StoreFullError(StoreOutageError):
    """Redis has no memory or no disk left."""


class StartError(Exception):
    """The service or a worker cannot start, for a reason that the operator can remove."""
