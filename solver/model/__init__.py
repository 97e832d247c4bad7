"""What users say: an instance, and a plan of their own."""

from solver.model.fields import Id, Metadata, Model, Window
from solver.model.instance import (
    NO_WAY,
    AlgorithmName,
    Bank,
    DriverBreak,
    Instance,
    Location,
    Metric,
    Options,
    PaperOptions,
    Resident,
    SelfDeliveryTerms,
    Service,
    Table,
    Travel,
    Vehicle,
)
from solver.model.user_plan import Replan

__all__ = [
    "NO_WAY",
    "AlgorithmName",
    "Bank",
    "DriverBreak",
    "Id",
    "Instance",
    "Location",
    "Metadata",
    "Metric",
    "Model",
    "Options",
    "PaperOptions",
    "Replan",
    "Resident",
    "SelfDeliveryTerms",
    "Service",
    "Table",
    "Travel",
    "Vehicle",
    "Window",
]
