"""The running totals of a plan: its cost, and the penalties on the soft rules that it breaks."""

from solver.anneal.kernels.records import DROP_OFF, NONE, UNASSIGNED, City, Record, Run, State
from solver.anneal.kernels.segments import excess
from solver.problem.jit import inlined


@inlined
def value(totals: Record) -> float:
    """What the annealer minimises. A valid plan's penalty is only what rounding has left of earlier, huge ones."""
    return float(totals.cost + totals.unassigned_price + (0.0 if is_valid(totals) else totals.penalty))


@inlined
def is_valid(totals: Record) -> bool:
    return bool(totals.overloaded + totals.late + totals.overflowing == 0)


@inlined
def route_penalty(run: Run, route: int, overload: float, lateness: float) -> float:
    return float(run.routes[route].multiplier * (run.control.load.value * overload + run.control.time.value * lateness))


@inlined
def bank_penalty(city: City, run: Run, bank: int, load: float) -> float:
    return float(run.banks[bank].multiplier * run.control.bank.value * excess(load, city.banks[bank].capacity))


@inlined
def intake_price(city: City, state: State, run: Run, bank: int, amount: float) -> float:
    """What it adds to the value when a bank receives `amount` more."""
    if not city.facts.banks_matter:
        return 0.0
    intake = state.banks[bank]
    opening = city.banks[bank].opening_cost if intake.users == 0 else 0.0
    return opening + bank_penalty(city, run, bank, intake.load + amount) - bank_penalty(city, run, bank, intake.load)


@inlined
def move_price(city: City, resident: int, route: int) -> float:
    if not city.facts.move_cost:
        return 0.0
    earlier = city.sites[resident].earlier
    return float(city.facts.move_cost) if earlier != NONE and earlier != route else 0.0


@inlined
def book_intake(city: City, state: State, run: Run, bank: int, amount: float, users: int) -> None:
    if not city.facts.banks_matter:
        return
    intake, totals = state.banks[bank], state.totals
    before, was_open = bank_penalty(city, run, bank, intake.load), intake.users > 0
    intake.load += amount
    intake.users += users
    after = bank_penalty(city, run, bank, intake.load)
    totals.penalty += after - before
    totals.overflowing += int(after > 0) - int(before > 0)
    totals.cost += city.banks[bank].opening_cost * (int(intake.users > 0) - int(was_open))


@inlined
def book_route(state: State, run: Run, route: int, sign: int) -> None:
    """Add a route to the totals, or with a `sign` of -1 take it out."""
    figures, totals = state.routes[route], state.totals
    totals.cost += sign * figures.cost
    totals.penalty += sign * route_penalty(run, route, figures.overload, figures.lateness)
    totals.routes += sign * figures.used
    totals.overloaded += sign * int(figures.overload > 0)
    totals.late += sign * int(figures.lateness > 0)


@inlined
def book_pickup(city: City, state: State, resident: int, sign: int) -> None:
    route = state.nodes[resident].route
    state.routes[route].size += sign
    state.totals.picked_up += sign
    if city.facts.move_cost:
        state.totals.cost += sign * move_price(city, resident, route)


@inlined
def book_off_route(city: City, state: State, run: Run, resident: int, sign: int) -> None:
    """Likewise for a resident who is unassigned or drops off."""
    node, totals = state.nodes[resident], state.totals
    totals.cost += sign * move_price(city, resident, node.route)
    if node.route == UNASSIGNED:
        totals.unassigned += sign
        totals.unassigned_price += sign * run.unassigned_price[resident]
    else:
        totals.cost += sign * node.leg
        book_intake(city, state, run, DROP_OFF - node.route, sign * city.visits[resident].amount, sign)
