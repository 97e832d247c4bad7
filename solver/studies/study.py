"""From a study's JSON to the instances to solve, or to one error that lists every fault."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from solver.errors import Fault, InputError
from solver.model import Instance
from solver.studies.model import BASE, Design, Scenario
from solver.studies.presets import preset_scenarios
from solver.studies.results import Heading
from solver.studies.scenarios import vary
from solver.validation import parse, parse_instance

Parse = Callable[[object], Instance]

_SEEDS = 2**53 + 1
"""How many seeds an instance can have."""


@dataclass(frozen=True)
class Study:
    name: str | None
    instances: dict[str, Instance]
    """By scenario, the base first."""
    seeds: int

    @property
    def headings(self) -> list[Heading]:
        return [Heading.of(name, instance) for name, instance in self.instances.items()]

    def runs(self) -> Iterator[Instance]:
        """Every scenario with the first seed, then with the next, so that a study cut short still compares them all."""
        for offset in range(self.seeds):
            for scenario, instance in self.instances.items():
                seed = (instance.options.seed + offset) % _SEEDS
                name = f"{(self.name or 'Study')[:80]}: {scenario}, seed {seed}"
                options = instance.options.model_copy(update={"seed": seed})
                yield instance.model_copy(update={"name": name, "options": options})


def read_request(data: object, parse_with: Parse = parse_instance) -> tuple[Instance, Design]:
    """Splits and checks the JSON of a `StudyRequest`."""
    if not isinstance(data, dict):
        raise InputError([Fault("", "wrong_type", "a study is an object with an `instance` and its variations")])
    faults: list[Fault] = []
    try:
        design = parse(Design, {name: value for name, value in data.items() if name != "instance"})
    except InputError as error:
        faults += error.faults
    try:
        if "instance" not in data:
            raise InputError([Fault("", "missing", "is required")])
        instance = parse_with(data["instance"])
    except InputError as error:
        faults += _below("instance", error)
    if faults:
        raise InputError(faults)
    return instance, design


def scenarios_of(instance: Instance, design: Design) -> list[tuple[str, Scenario]]:
    """All but the base, each with the path of what asked for it."""
    preset = preset_scenarios(design.preset, instance) if design.preset else []
    own = [(f"scenarios[{position}]", scenario) for position, scenario in enumerate(design.scenarios)]
    return [("preset", scenario) for scenario in preset] + own


def plan_study(instance: Instance, design: Design, parse_with: Parse = parse_instance) -> Study:
    """Makes each scenario's instance, and checks it as if it had been sent by itself."""
    if instance.replan:
        raise InputError([Fault("instance.replan", "unsupported", "a study plans each day afresh; leave it out")])
    if not (design.preset or design.scenarios):
        raise InputError([Fault("scenarios", "missing", "give a preset, or at least one scenario")])
    instances, names, faults = {BASE: instance}, {BASE}, []
    for path, scenario in scenarios_of(instance, design):
        if scenario.name in names:
            faults.append(Fault(f"{path}.name", "duplicate_id", f"there is already a scenario {scenario.name!r}"))
        names.add(scenario.name)
        try:
            instances[scenario.name] = vary(instance, scenario, _checker(scenario, parse_with))
        except InputError as error:
            faults += _below(path, error)
    if faults:
        raise InputError(faults)
    return Study(design.name or instance.name, instances, design.seeds)


def _checker(scenario: Scenario, parse_with: Parse) -> Callable[[Instance], None]:
    def check(varied: Instance) -> None:
        try:
            parse_with(varied.model_dump(mode="json", exclude_defaults=True))
        except InputError as error:
            preface = f"in the instance that {scenario.name!r} makes"
            raise InputError(Fault("", fault.code, f"{preface}, {fault}") for fault in error.faults) from None

    return check


def _below(path: str, error: InputError) -> list[Fault]:
    return [Fault(f"{path}.{fault.path}" if fault.path else path, fault.code, fault.message) for fault in error.faults]
