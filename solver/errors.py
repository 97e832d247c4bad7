"""The two ways in which a request fails: its input is wrong, or something that solving needs is."""

from collections.abc import Iterable
from dataclasses import dataclass

_FAULTS_IN_A_SUMMARY = 20


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. `path` reads like `residents[3].amount`, and is empty for the whole input."""

    path: str
    code: str
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


class InputError(Exception):
    """Everything that is wrong with an input, so that it can be put right in one go."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:_FAULTS_IN_A_SUMMARY]]
        if more := len(self.faults) - len(lines):
            lines.append(f"and {more:,} more")
        return "\n".join(lines)


class SolveError(Exception):
    """A failure whose message is fit to show to the user."""
