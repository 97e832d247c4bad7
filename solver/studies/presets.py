"""The paper's two studies (section 5.5) and a sweep of the price of CO2, in proportion to any instance."""

from collections.abc import Iterator

from solver.errors import Fault, InputError
from solver.model import Instance, Prices, SelfDeliveryTerms
from solver.studies.model import Mix, Preset, Scenario

_MIXES = {
    "RC-1 all pickup": Mix(pickup=1),
    "RC-2 equal thirds": Mix(pickup=1, self_delivery=1, flexible=1),
    "RC-3 half pickup": Mix(pickup=2, self_delivery=1, flexible=1),
    "RC-4 half self-delivery": Mix(pickup=1, self_delivery=2, flexible=1),
    "RC-5 half flexible": Mix(pickup=1, self_delivery=1, flexible=2),
}
_CO2_FACTORS = 0.25, 1, 4, 16, 64
_HIGHEST_PRICE = 1e12


def preset_scenarios(preset: Preset, instance: Instance) -> list[Scenario]:
    if preset == "resident_mix":
        return [Scenario(name=name, mix=mix) for name, mix in _MIXES.items()]
    if preset == "co2":
        return [Scenario(name=f"CO2 at {price:,.12g}", prices=Prices(co2=price)) for price in _co2_prices(instance)]
    return [*_bank_counts(instance), *_rates(instance)]


def _bank_counts(instance: Instance) -> Iterator[Scenario]:
    """The paper goes from 55 banks to 75 and to 44. A matrix has no room for more, and one bank none for fewer."""
    count = len(instance.banks)
    if instance.metric != "matrix":
        yield Scenario(name="more banks", bank_count=max(count + 1, round(count * 75 / 55)))
    if count > 1:
        yield Scenario(name="fewer banks", bank_count=min(count - 1, round(count * 44 / 55)))


def _rates(instance: Instance) -> Iterator[Scenario]:
    """The paper tries each rate at 0.5 and 0.3: a quarter above and below their middle."""
    for measure in ("distance", "amount"):
        field = f"rate_per_{measure}"
        rate = getattr(instance.self_delivery, field)
        for change in (0.25, -0.25):
            terms = SelfDeliveryTerms().model_copy(update={field: (1 + change) * rate})
            yield Scenario(name=f"{measure} rate {change:+.0%}", self_delivery=terms)
    for change in (0.25, -0.25) if (rates := instance.self_delivery.rates) else ():
        terms = SelfDeliveryTerms().model_copy(
            update={"rates": {name: (1 + change) * it for name, it in rates.items()}}
        )
        yield Scenario(name=f"material rates {change:+.0%}", self_delivery=terms)


def _co2_prices(instance: Instance) -> list[float]:
    """Around the price at which the fleet's emissions cost as much as its driving does, and 0; but not the base's."""
    emitting = [vehicle for vehicle in instance.vehicles if vehicle.count and vehicle.co2_per_distance]
    if not emitting:
        raise InputError([Fault("preset", "unsupported", '"co2" needs a vehicle whose co2_per_distance is above 0')])
    driving = sum(it.distance_cost + it.duration_cost * 60 / instance.speed / it.speed_factor for it in emitting)
    parity = (driving or len(emitting)) / sum(vehicle.co2_per_distance or 0 for vehicle in emitting)
    prices = dict.fromkeys([0.0, *(float(f"{min(parity * factor, _HIGHEST_PRICE):.2g}") for factor in _CO2_FACTORS)])
    return [price for price in prices if price != instance.prices.co2]
