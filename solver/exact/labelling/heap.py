"""Labels that wait their turn: the earliest first, and of those the cheapest."""

from solver.exact.labelling.records import Records
from solver.problem.jit import inlined


@inlined
def push(heap: Records, size: int, ready: float, cost: float, label: int) -> None:
    """`size` does not count the new label."""
    while size and _before(ready, cost, heap, (size - 1) // 2):
        heap[size] = heap[(size - 1) // 2]
        size = (size - 1) // 2
    heap[size]["ready"], heap[size]["cost"], heap[size]["label"] = ready, cost, label


@inlined
def pop(heap: Records, size: int) -> int:
    """`size` does not count the label that is taken."""
    first: int = heap[0]["label"]
    hole, child = 0, 1
    while child < size:
        child += child + 1 < size and _before(heap[child + 1]["ready"], heap[child + 1]["cost"], heap, child)
        if _before(heap[size]["ready"], heap[size]["cost"], heap, child):
            break
        heap[hole] = heap[child]
        hole, child = child, 2 * child + 1
    heap[hole] = heap[size]
    return first


@inlined
def _before(ready: float, cost: float, heap: Records, position: int) -> bool:
    other = heap[position]
    before: bool = ready < other["ready"] or (ready == other["ready"] and cost < other["cost"])
    return before
