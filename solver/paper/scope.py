"""Which instances the paper's annealer takes."""

from collections.abc import Iterator

from solver.errors import Fault
from solver.model import Instance
from solver.validation import beyond_paper

MAX_PLACES = 2_500
"""Banks and residents. It keeps tables of all pairs, and decodes the whole solution after each move."""


def refusals(instance: Instance) -> list[Fault]:
    faults = [*beyond_paper(instance), *_mixed_fleets(instance)]
    if (places := len(instance.banks) + len(instance.residents)) > MAX_PLACES:
        message = f'algorithm "paper" takes at most {MAX_PLACES:,} banks and residents, not {places:,}; use "anneal"'
        faults.append(Fault("options.algorithm", "too_large", message))
    return faults


def _mixed_fleets(instance: Instance) -> Iterator[Fault]:
    """Banks may differ from each other, but the representation cannot choose between types at one bank."""
    equipped: set[str] = set()
    for position, vehicle in enumerate(instance.vehicles):
        if vehicle.count:
            banks = {bank.id for bank in instance.banks} if vehicle.bank is None else {vehicle.bank}
            if shared := banks & equipped:
                message = (
                    f'a mixed fleet at bank {min(shared)!r} is beyond the model of algorithm "paper"; use "anneal"'
                )
                yield Fault(f"vehicles[{position}]", "unsupported", message)
            equipped |= banks
