"""The paper's two studies (section 5.5), in proportion to any instance."""

from collections.abc import Iterator

from solver.model import Instance, SelfDeliveryTerms
from solver.studies.model import Mix, Preset, Scenario

_MIXES = {
    "RC-1 all pickup": Mix(pickup=1),
    "RC-2 equal thirds": Mix(pickup=1, self_delivery=1, flexible=1),
    "RC-3 half pickup": Mix(pickup=2, self_delivery=1, flexible=1),
    "RC-4 half self-delivery": Mix(pickup=1, self_delivery=2, flexible=1),
    "RC-5 half flexible": Mix(pickup=1, self_delivery=1, flexible=2),
}


def preset_scenarios(preset: Preset, instance: Instance) -> list[Scenario]:
    if preset == "resident_mix":
        return [Scenario(name=name, mix=mix) for name, mix in _MIXES.items()]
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
