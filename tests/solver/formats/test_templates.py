import pytest

from solver.formats.tables import TableFile, read_lists, read_routes
from solver.formats.templates import TEMPLATES
from solver.validation import warnings_for


def template(name, language):
    return TableFile(name, TEMPLATES[name].render(language))


def filled_in(suffix, language):
    lists = ("residents", "banks", "vehicles")
    files = {name: template(f"{name}.{suffix}", language) for name in lists}
    return read_lists({}, files | {"workbook": template(f"settings.{suffix}", language)})


@pytest.mark.parametrize("language", ["en", "id"])
def test_the_templates_read_back_alike_with_nothing_to_remark_on(language):
    whole = read_lists({}, {"workbook": template("workbook.xlsx", language)})
    assert filled_in("csv", language) == filled_in("xlsx", language) == whole
    assert whole.notes == whole.warnings == warnings_for(whole.instance) == []
    assert [resident.service for resident in whole.instance.residents] == ["pickup", "flexible", "self_delivery"]
    assert [(vehicle.bank, vehicle.count) for vehicle in whole.instance.vehicles] == [("B01", 2), ("B02", 1)]
    assert (whole.instance.banks[0].hours, whole.instance.self_delivery.rate_per_amount) == ((480, 1020), 100)
    (route,) = read_routes(template("routes.xlsx", language), whole.instance).solution.routes
    assert [stop.resident for stop in route.stops] == ["R002", "R001"]
    files = {"workbook": template("workbook.xlsx", language), "dumps": template("dumps.csv", language)}
    (dump,) = read_lists({}, files).instance.dumps
    assert (dump.hours, dump.unload_time, dump.fee_per_amount) == ((360, 960), 15, 75)
