"""The instance: what a dispatch system asks to have planned, in the user's own units."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

DEFAULT_TIME_LIMIT = 10.0
NO_WAY = 1e9
"""A matrix cell of this much or more, like a null one, is no way through."""


def _clock_to_minutes(value: object) -> object:
    if isinstance(value, str):
        return sum(float(part) * 60.0 ** (1 - i) for i, part in enumerate(value.split(":")))
    return value


Id = str
Quantity = Annotated[float, Field(ge=0)]
Time = Annotated[float, BeforeValidator(_clock_to_minutes), Field(ge=0)]
Window = tuple[Time, Time]
Table = list[list[float | None]]
Metadata = dict[str, Any] | None
Metric = Literal["haversine", "euclidean", "manhattan", "matrix", "road"]
Service = Literal["pickup", "self_delivery", "flexible"]
AlgorithmName = Literal["anneal", "paper", "exact"]


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Location(Model):
    lat: float | None = None
    lon: float | None = None
    x: float | None = None
    y: float | None = None


class Travel(Model):
    metric: Metric | None = None
    speed: float | None = None
    distances: Table | None = None
    durations: Table | None = None


class SelfDeliveryTerms(Model):
    max_distance: Quantity | None = None
    rate_per_distance: Quantity = 0
    rate_per_amount: Quantity = 0


class Bank(Model):
    id: Id
    location: Location | None = None
    capacity: Quantity | None = None
    hours: Window | None = None
    unload_time: Quantity = 0
    opening_cost: Quantity = 0
    metadata: Metadata = None


class DriverBreak(Model):
    window: Window
    duration: Quantity


class Vehicle(Model):
    id: Id
    bank: Id | None = None
    count: int = 1
    capacity: Quantity
    fixed_cost: Quantity = 0
    distance_cost: Quantity = 1
    duration_cost: Quantity = 0
    max_duration: Quantity | None = None
    shift: Window | None = None
    speed_factor: float = 1
    max_trips: int = 1
    driver_break: DriverBreak | None = None
    co2_per_distance: Quantity | None = None
    metadata: Metadata = None


class Resident(Model):
    id: Id
    location: Location | None = None
    service: Service = "pickup"
    amount: Quantity
    service_time: Quantity = 0
    time_windows: list[Window] = []
    allowed_vehicles: list[Id] | None = None
    metadata: Metadata = None


class PaperOptions(Model):
    """The five parameters of the paper's annealer."""

    initial_temperature: float = 100
    cooling_rate: float = 0.97
    non_improving_limit: int = 50
    moves_per_temperature: int = 6000
    penalty: float = 1000


class Options(Model):
    time_limit: float | None = None
    max_iterations: int | None = None
    seed: int = 0
    threads: int = 1
    algorithm: AlgorithmName = "anneal"
    paper: PaperOptions | None = None

    @property
    def seconds(self) -> float | None:
        """The time limit in force: none if only `max_iterations` is given, so that the run repeats exactly."""
        if self.time_limit is None and self.max_iterations is None:
            return DEFAULT_TIME_LIMIT
        return self.time_limit


class Instance(Model):
    name: str | None = None
    travel: Travel = Travel()
    self_delivery: SelfDeliveryTerms = SelfDeliveryTerms()
    banks: list[Bank]
    vehicles: list[Vehicle] = []
    residents: list[Resident]
    options: Options = Options()
    metadata: Metadata = None

    @property
    def on_earth(self) -> bool:
        """Whether locations are latitudes and longitudes."""
        places: list[Bank | Resident] = [*self.banks[:1], *self.residents[:1]]
        return any(place.location is not None and place.location.lat is not None for place in places)

    @property
    def metric(self) -> Metric:
        return self.travel.metric or ("haversine" if self.on_earth else "euclidean")

    @property
    def speed(self) -> float:
        return self.travel.speed or (25.0 if self.on_earth else 60.0)
