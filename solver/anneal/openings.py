"""Which banks to open: close one, open one or swap two, anneal the neighbourhood, and keep the change if it paid."""

from dataclasses import replace

import numpy as np

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.cooling import Cooling, cool
from solver.anneal.draft import Draft
from solver.anneal.kernels.records import NONE
from solver.anneal.team import Team

_ITERATIONS_A_RESIDENT = 25
_HOT, _COLD = 0.5, 0.1
_SWAP_CHOICES = 4
_LEAST_NEIGHBOURHOOD = 30


def choose_banks(team: Team, annealer: Annealer, draft: Draft, until: float) -> Draft:
    layout = team.layout
    locked = draft.banks(layout)[layout.city.sites.locked[: len(draft.homes)]]
    dear = np.setdiff1d(np.flatnonzero((layout.city.banks.opening_cost > 0) & ~layout.held_open), locked)
    queue: list[int] = []
    while len(dear) and team.progress(annealer) < until:
        queue = queue or annealer.random.permutation(dear).tolist()
        part = _changed(annealer, draft, queue.pop())
        annealer.load(part)
        annealer.serve_absent()
        end = min(team.after(_ITERATIONS_A_RESIDENT * (part.draft.residents + 10), annealer), until)
        result = annealer.checked(parts.join(draft, [part], [cool(team, annealer, Cooling(_HOT, _COLD, end))]))
        if result.beats(draft):
            draft = result
            team.offer_from(annealer, draft)
    return draft


def _changed(annealer: Annealer, draft: Draft, bank: int) -> parts.Part:
    """The bank's neighbourhood with the bank opened if it is closed; else closed, and maybe one nearby opened."""
    layout, random = annealer.layout, annealer.random
    uses, numbers = draft.banks(layout), np.arange(layout.problem.bank_count)
    is_open = np.isin(numbers, uses)
    part = parts.around_bank(
        layout, draft, bank, max(_LEAST_NEIGHBOURHOOD, 2 * draft.residents // max(is_open.sum(), 1))
    )
    if not is_open[bank]:
        return replace(part, held_open=part.held_open | (numbers == bank))
    closed = numbers[~is_open][np.argsort(layout.problem.geography.distance(bank, numbers[~is_open]), kind="stable")]
    instead = random.choice(closed[:_SWAP_CHOICES]) if len(closed) and random.random() < 0.5 else NONE
    emptied = part.draft.without(uses == bank, layout.city.vehicles.bank == bank)
    return replace(part, draft=emptied, held_open=part.held_open | (numbers == instead), closed_bank=bank)
