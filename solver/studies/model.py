"""What a study asks: the variations to compare with an instance as it is."""

from typing import Annotated, Literal

from pydantic import Field

from solver.model import Bank, Instance, Prices, SelfDeliveryTerms
from solver.model.fields import WHOLE, Id, Model, Quantity, Text

BASE = "base"
"""The name of the scenario that changes nothing. Every study begins with it."""

Preset = Literal["sensitivity", "resident_mix", "co2"]
_Name = Annotated[Text, Field(min_length=1, max_length=80)]
_Count = Annotated[int, Field(strict=True, ge=0, le=10**6), WHOLE]


class Mix(Model):
    """The shares of the three types of resident, as counts, percentages or any other weights."""

    pickup: Quantity = 0
    self_delivery: Quantity = 0
    flexible: Quantity = 0


class Scenario(Model):
    """Changes to the instance, made in the order of these fields."""

    name: _Name
    vehicle_counts: dict[Id, _Count] = Field(default_factory=dict)
    """A new `count`, by vehicle id."""
    close_banks: list[Id] = Field(default_factory=list)
    """Ids of banks to close. Vehicles that are tied to one, or left with nowhere to unload, go out of service."""
    close_dumps: list[Id] = Field(default_factory=list)
    """Ids of dumps to close, likewise."""
    add_banks: list[Bank] = Field(default_factory=list, max_length=1000)
    """New banks. Each has the vehicles that are not tied to a bank."""
    bank_count: Annotated[int, Field(strict=True, ge=1, le=2000), WHOLE] | None = None
    """Closes the banks that are missed least, or opens banks where the way to one is longest."""
    self_delivery: SelfDeliveryTerms | None = None
    """The range or the rates that change. The others stay."""
    prices: Prices | None = None
    """The prices that change. The others stay."""
    mix: Mix | None = None
    """Deals the resident types anew."""


class Design(Model):
    """A study without its instance."""

    name: _Name | None = None
    """Default: the instance's."""
    preset: Preset | None = None
    """The scenarios of the paper's Table 6 or Table 7, or a sweep of the price of CO2."""
    scenarios: list[Scenario] = Field(default_factory=list, max_length=100)
    """They follow the base and the preset's."""
    seeds: Annotated[int, Field(strict=True, ge=1, le=100), WHOLE] = 3
    """How many runs each scenario has, with seeds counted up from the instance's."""


class StudyRequest(Design):
    """An instance, and the variations to compare with it. Each run takes the instance's `options`."""

    instance: Instance
