"""Whether a settled label makes a new one needless. Labels settle in order of time, so a settled one is never later."""

from typing import Any

from solver.exact.labelling.records import Rules, Workspace
from solver.problem.jit import inlined

_Label = Any


@inlined
def dominated(space: Workspace, rules: Rules, label: _Label) -> tuple[bool, int]:
    """Also gives the work that it took."""
    if rules.listing:
        other, work = space.hashed[_slot(space, label)], 1
        while other >= 0:
            rival = space.labels[other]
            same = rival["memory"] == label["memory"] and rival["node"] == label["node"]
            if same and rival["cost"] <= label["cost"] and _no_longer(rival, label):
                return True, work
            other, work = rival["next"], work + 8
        return False, work
    rivals, load, forgotten = space.rivals[label["node"]], label["load"] + rules.load_grain, ~label["memory"]
    count = space.rival_count[label["node"]]
    for position in range(count):
        near = rivals[position]
        if near["cost"] > label["cost"]:
            return False, position
        if (near["load"] <= load) & (rules.hasty | ((near["memory"] & forgotten == 0) & _no_longer(near, label))):
            return True, position
    return False, count


@inlined
def settle(space: Workspace, rules: Rules, index: int) -> bool:
    """Makes it a rival of later labels. False if there is no room."""
    label = space.labels[index]
    if rules.listing:
        label["next"], space.hashed[_slot(space, label)] = space.hashed[_slot(space, label)], index
        return True
    rivals, position = space.rivals[label["node"]], space.rival_count[label["node"]]
    if position == len(rivals):
        return False
    space.rival_count[label["node"]] += 1
    while position and rivals[position - 1]["cost"] > label["cost"]:
        rivals[position] = rivals[position - 1]
        position -= 1
    rival = rivals[position]
    rival["cost"], rival["load"], rival["memory"] = label["cost"], label["load"], label["memory"]
    rival["duration"], rival["leave_by"] = label["duration"], label["leave_by"]
    return True


@inlined
def _no_longer(rival: _Label, label: _Label) -> bool:
    no_longer: bool = (rival["duration"] <= label["duration"]) & (rival["leave_by"] >= label["leave_by"])
    return no_longer


@inlined
def _slot(space: Workspace, label: _Label) -> int:
    slot: int = (label["memory"] + label["node"]) & (len(space.hashed) - 1)
    return slot
