"""The instance: what a dispatch system asks to have planned, in the user's own units.

The classes check each field by itself. `solver.validation.parse_instance` also checks them against each other.
"""

from typing import Annotated, Literal, TypeVar

from pydantic import AfterValidator, Field

from solver.model.fields import WHOLE, Days, Duration, Id, Measures, Metadata, Model, Number, Quantity, Text, Window
from solver.model.user_plan import Replan

_DEFAULT_TIME_LIMIT = 10.0
MAX_DUMPS = 100
NO_WAY = 1e9
"""A matrix cell of this much or more, like a null one, is no way through."""

_List = TypeVar("_List")
_UnlessEmpty = Annotated[_List | None, AfterValidator(lambda entries: entries or None)]
_Coordinate = Annotated[Number, Field(ge=-1e9, le=1e9)]
_Positive = Annotated[Number, Field(gt=0, le=1e12)]
_Steps = Annotated[int, Field(strict=True, ge=1, le=10**9), WHOLE]
Table = list[Annotated[list[Annotated[Number, Field(ge=0)] | None], Field(fail_fast=True)]]
Metric = Literal["haversine", "euclidean", "manhattan", "matrix", "road"]
Service = Literal["pickup", "self_delivery", "flexible"]
Profile = Literal["car", "truck", "motorcycle", "cart", "foot"]
AlgorithmName = Literal["anneal", "paper", "exact"]


class Location(Model):
    """Either `lat` and `lon`, or `x` and `y`. An instance uses one kind throughout."""

    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None
    """Degrees north."""
    lon: Annotated[Number, Field(ge=-180, le=180)] | None = None
    """Degrees east."""
    x: _Coordinate | None = None
    """In your own unit of distance."""
    y: _Coordinate | None = None
    """In the same unit as `x`."""


class Travel(Model):
    """How far apart places are. Distances are kilometres with `lat` and `lon`, and otherwise in your own unit."""

    metric: Metric | None = None
    """Default: `haversine` for `lat` and `lon`, `euclidean` for `x` and `y`. `road` asks the operator's OSRM server."""
    speed: Annotated[Number, Field(ge=1e-6, le=1e12)] | None = None
    """Distance an hour, where no table gives durations. Default: 25 with `lat` and `lon`, otherwise 60."""
    distances: Table | None = None
    """For `matrix`: a square table of banks, residents, then dumps; row = from. `null`, or 1e9 and more, is no way."""
    durations: Table | None = None
    """For `matrix`: minutes, laid out like `distances`. Default: from `speed`."""
    approach: Literal["any", "kerb"] = "any"
    """For `road`: `kerb` arrives with the resident on the driving side."""


class SelfDeliveryTerms(Model):
    """How far a resident may be sent, and what they are paid for bringing their waste to a bank."""

    max_distance: Quantity | None = None
    """From resident to bank. Default: no limit."""
    rate_per_distance: Quantity = 0
    """Paid for each unit of distance to the bank."""
    rate_per_amount: Quantity = 0
    """Paid for each unit of waste."""
    rates: Measures = Field(default_factory=dict)
    """Paid for each unit of a named measure, on top of the other two rates."""
    profile: Profile = "car"
    """For `road`: how residents get to a bank."""


class Bank(Model):
    """A waste bank: where vehicles start, unload and end, and where residents drop off."""

    id: Id
    """Unique among banks. An integer is taken as its digits."""
    location: Location | None = None
    """Optional with a matrix."""
    capacity: Quantity | None = None
    """Caps what is brought home, unloaded and dropped off there on one day. Default: no limit."""
    capacities: Measures = Field(default_factory=dict)
    """Likewise for named measures. One that is not named has no limit, and 0 means that it is not taken."""
    hours: Window | None = None
    """Its vehicles leave and return within them, and an unload starts within them. Default: from 0, with no end."""
    unload_time: Duration = 0
    """Minutes for each unload between trips."""
    opening_cost: Quantity = 0
    """Paid if any route or drop-off uses the bank."""
    metadata: Metadata = None
    """Anything of your own. It is returned untouched."""


class Dump(Model):
    """A place that only takes loads: a transfer station, a landfill, a recycler. Vehicles name it in `unload_at`."""

    id: Id
    """Unique among dumps and banks. An integer is taken as its digits."""
    location: Location | None = None
    """Optional with a matrix."""
    capacity: Quantity | None = None
    """Caps what is unloaded there on one day. Default: no limit."""
    capacities: Measures = Field(default_factory=dict)
    """Likewise for named measures. One that is not named has no limit, and 0 means that it is not taken."""
    hours: Window | None = None
    """An unload starts within them. Default: any time."""
    unload_time: Duration = 0
    """Minutes for each unload."""
    fee_per_amount: Quantity = 0
    """Charged on the `amount` that it receives."""
    metadata: Metadata = None
    """Anything of your own. It is returned untouched."""


Site = Bank | Dump
"""A place that takes loads."""


class DriverBreak(Model):
    """Due on a route that starts before the window and ends after it. It is taken at the previous stop's place."""

    window: Window
    """The break starts within it."""
    duration: Duration
    """Minutes."""
    max_work: Duration | None = None
    """The most minutes before the break and after it, or of a whole route that takes none. Default: no limit."""


class Overtime(Model):
    """A surcharge on long routes, on top of `duration_cost`."""

    after: Duration
    """Minutes from a route's start."""
    cost: Quantity
    """For each minute beyond that."""


class Vehicle(Model):
    """A type of vehicle."""

    id: Id
    """Unique among vehicles. An integer is taken as its digits."""
    bank: Id | None = None
    """Where they are based. Default: every bank has `count` of them."""
    count: Annotated[int, Field(strict=True, ge=0, le=10**6), WHOLE] = 1
    """How many there are."""
    capacity: Quantity
    """The most that one carries at a time."""
    capacities: Measures = Field(default_factory=dict)
    """Likewise for named measures. One that is not named has no limit, and 0 means that it is not taken."""
    fixed_cost: Quantity = 0
    """For each route."""
    distance_cost: Quantity = 1
    """For each unit of distance."""
    duration_cost: Quantity = 0
    """For each minute from a route's start to its end."""
    max_duration: Duration | None = None
    """Minutes from a route's start, which the solver chooses, to its end. Default: no limit."""
    shift: Window | None = None
    """A route starts and ends within it, and within its bank's hours."""
    speed_factor: Annotated[Number, Field(ge=1e-3, le=1e3)] = 1
    """Travel times are divided by it."""
    max_trips: Annotated[int, Field(strict=True, ge=1, le=10**6), WHOLE] = 1
    """How many loads it may collect, the last one included."""
    unload_at: _UnlessEmpty[list[Id]] = None
    """The banks and dumps where it may empty; it comes home loaded only if its own bank is one. Default: that bank."""
    max_stops: Annotated[int, Field(strict=True, ge=0, le=10**9), WHOLE] | None = None
    """Pickups on a route. Default: no limit."""
    max_distance: Quantity | None = None
    """Of a route. Default: no limit."""
    max_amount: Quantity | None = None
    """The `amount` that a route collects over all its trips. Default: no limit."""
    overtime: Overtime | None = None
    """Default: none."""
    driver_break: DriverBreak | None = None
    """Default: none."""
    co2_per_distance: Quantity | None = None
    """Emissions for each unit of distance. They are reported, and minimised if `prices.co2` is set."""
    days: _UnlessEmpty[Days] = None
    """The days on which it works. Default, also for `[]`: all."""
    profile: Profile = "car"
    """For `road`: the streets that it may use, and its speed on them."""
    metadata: Metadata = None
    """Anything of your own. It is returned untouched, on each route of this type."""


class Resident(Model):
    """A household with waste to be collected or brought in."""

    id: Id
    """Unique among residents. An integer is taken as its digits."""
    location: Location | None = None
    """Optional with a matrix."""
    service: Service = "pickup"
    """For a `flexible` resident the solver chooses between the other two."""
    amount: Quantity
    """For each visit, in the unit of `capacity`."""
    amounts: Measures = Field(default_factory=dict)
    """Further measures by your own names, such as `{"plastic": 3, "litres": 120}`."""
    service_time: Duration = 0
    """Minutes that a pickup takes."""
    time_windows: list[Window] = Field(default_factory=list, max_length=100)
    """A pickup starts within one of them. They do not bind a drop-off. Default, also for `[]`: any time."""
    allowed_vehicles: _UnlessEmpty[list[Id]] = None
    """The vehicle types that can get there. Default, also for `[]`: all."""
    skip_cost: Quantity | None = None
    """They may be left out, at this price. Default: they must be served."""
    visits: Annotated[int, Field(strict=True, ge=1, le=10**6), WHOLE] = 1
    """On so many of the `days`, spread so that the waits between them differ by at most one day."""
    day_patterns: _UnlessEmpty[Annotated[list[Annotated[Days, Field(min_length=1)]], Field(max_length=100)]] = None
    """The lists of days to choose from, such as `[["Mon", "Thu"], ["Tue", "Fri"]]`. Default: from `visits`."""
    metadata: Metadata = None
    """Anything of your own. It is returned untouched."""


class Prices(Model):
    """Puts aims other than money into the cost."""

    co2: Quantity = 0
    """For each unit of the vehicles' `co2_per_distance`."""
    longest_route: Quantity = 0
    """For each minute of the plan's longest route. It evens out the crews."""


class PaperOptions(Model):
    """The parameters of the paper's annealer, for `algorithm: paper`."""

    initial_temperature: _Positive | None = None
    """In units of cost. Default: a sixth of a vehicle's fixed cost plus the cost of an average leg."""
    cooling_rate: Annotated[Number, Field(gt=0, lt=1)] = 0.97
    """Each temperature is this share of the one before."""
    non_improving_limit: _Steps = 50
    """The search ends after this many temperatures in a row without a new best."""
    moves_per_temperature: _Steps | None = None
    """Moves tried at each temperature. Default: 6000, or fewer so that the whole cooling fits the job's limits."""
    moves_scale_with_size: Annotated[bool, Field(strict=True)] | None = None
    """Multiply the moves by the length of the permutation. Default: unless `moves_per_temperature` is given."""
    penalty: Quantity | None = None
    """Cost of each extra vehicle and each unit over a bank's capacity. Default: 100 times the default temperature."""


class Options(Model):
    """How to search."""

    time_limit: Annotated[Number, Field(gt=0, le=1e7)] | None = None
    """Seconds from the start of the run, preparation included. Default: 10, or none if `max_iterations` is given."""
    max_iterations: Annotated[int, Field(strict=True, ge=1, le=10**15), WHOLE] | None = None
    """With this and no `time_limit`, the same seed and threads give the same solution."""
    seed: Annotated[int, Field(strict=True, ge=0, le=2**53), WHOLE] = 0
    """Of the search's random numbers."""
    threads: Annotated[int, Field(strict=True, ge=1, le=256), WHOLE] = 1
    """Cooperating searches."""
    algorithm: AlgorithmName = "anneal"
    """`paper` is the published annealer, and `exact` proves an optimum or how far from it a plan can be."""
    paper: PaperOptions | None = None
    """Only for `algorithm: paper`."""

    @property
    def seconds(self) -> float | None:
        """The time limit in force: none if only `max_iterations` is given, so that the run repeats exactly."""
        if self.time_limit is None and self.max_iterations is None:
            return _DEFAULT_TIME_LIMIT
        return self.time_limit


class Instance(Model):
    """A collection to plan. Times are minutes after a day's midnight, or `"HH:MM[:SS]"`; `"26:00"` is 2 a.m. after."""

    name: Text | None = None
    """Shown in job lists and on exports."""
    travel: Travel = Travel()
    self_delivery: SelfDeliveryTerms = SelfDeliveryTerms()
    banks: Annotated[list[Bank], Field(min_length=1)]
    vehicles: list[Vehicle] = Field(default_factory=list)
    """May be left out if everybody self-delivers."""
    residents: list[Resident]
    dumps: list[Dump] = Field(default_factory=list, max_length=MAX_DUMPS)
    prices: Prices = Prices()
    days: _UnlessEmpty[Days] = None
    """Names, in order. The plan repeats: the last day is followed by the first. Default: one day."""
    options: Options = Options()
    replan: Replan | None = None
    metadata: Metadata = None
    """Anything of your own. It is returned untouched."""

    @property
    def places(self) -> list[Bank | Resident | Dump]:
        """In the order of a matrix."""
        return [*self.banks, *self.residents, *self.dumps]

    @property
    def sites(self) -> list[Site]:
        return [*self.banks, *self.dumps]

    @property
    def measures(self) -> list[str]:
        """Every name that has an amount, a capacity or a rate, sorted."""
        names = {name for resident in self.residents for name in resident.amounts}
        names.update(self.self_delivery.rates, *(vehicle.capacities for vehicle in self.vehicles))
        return sorted(names.union(*(site.capacities for site in self.sites)))

    @property
    def day_count(self) -> int:
        return len(self.days) if self.days else 1

    @property
    def on_earth(self) -> bool:
        """Whether locations are latitudes and longitudes. With a matrix, the first bank's decides."""
        location = self.banks[0].location
        return location is not None and location.lat is not None

    @property
    def metric(self) -> Metric:
        return self.travel.metric or ("haversine" if self.on_earth else "euclidean")

    @property
    def speed(self) -> float:
        return self.travel.speed or (25.0 if self.on_earth else 60.0)
