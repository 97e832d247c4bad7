"""The places that a route calls at."""

import numpy as np

from solver.model import Instance
from solver.model.user_plan import StatedRoute
from solver.problem.geography import Ints
from solver.solution import Route


class Calls:
    def __init__(self, instance: Instance) -> None:
        banks, count = len(instance.banks), len(instance.residents)
        self._residents = {resident.id: banks + number for number, resident in enumerate(instance.residents)}
        self._sites = {site.id: number + count * (number >= banks) for number, site in enumerate(instance.sites)}
        self.profiles = {vehicle.id: vehicle.profile for vehicle in instance.vehicles}

    def of(self, route: Route | StatedRoute) -> Ints:
        """From its bank and back. An earlier plan may name places that are gone, and those are left out."""
        home = self._sites.get(route.bank)
        calls = [
            self._residents.get(stop.resident) if stop.resident else self._sites.get(stop.site or route.bank)
            for stop in route.stops
            if stop.type != "break"
        ]
        return np.array([place for place in (home, *calls, home) if place is not None], np.int64)
