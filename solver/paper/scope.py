"""Which instances the paper's annealer takes."""

from solver.problem.scope import Scope, SizeLimit

MAX_PLACES = 2_500
"""It keeps tables of all pairs."""

SCOPE = Scope(
    "paper",
    supports=frozenset(),
    limits=(SizeLimit("banks and residents", MAX_PLACES, lambda it: len(it.banks) + len(it.residents)),),
)
