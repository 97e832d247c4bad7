"""What the prover asks of column generation, and what it gets back."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from solver.exact.enumeration import Tours
from solver.exact.formulation import Formulation
from solver.exact.master import Frame
from solver.exact.program import Program
from solver.problem.plan import Plan


@dataclass(frozen=True)
class Goal:
    """To show that no plan beats the best by `step` or more, in the unserved or in cost."""

    program: Callable[[Formulation], Program]
    """A formulation's program, with this objective."""
    rate: float
    """What a unit of money counts in it."""
    value: Callable[[], float]
    """Of the best plan at the moment."""
    step: float
    on_bound: Callable[[float], None]
    stopped: Callable[[], bool]

    def target(self) -> float:
        return self.value() - self.step


@dataclass(frozen=True)
class Pool:
    """The best plan's tours, and those of every plan whose objective is below `floor`."""

    listed: list[Tours]
    floor: float


Generate = Callable[[Frame, Goal, Callable[[], Plan]], Iterator[Pool]]
"""Also takes a function that gives the best plan at the moment."""
