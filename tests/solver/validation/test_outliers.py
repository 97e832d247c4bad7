import pytest

from solver.model import Bank, Resident
from solver.validation.outliers import outliers

BANK = Bank(id="B", location={"lat": -7.79, "lon": 110.37})


def households(*points, axes=("lat", "lon")):
    return [Resident(id=i, amount=1, location=dict(zip(axes, at, strict=True))) for i, at in enumerate(points)]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ((7.8, 110.38), "latitude seems to have the wrong sign"),
        ((-7.8, -110.38), "longitude seems to have the wrong sign"),
        ((-78.0, 110.38), "decimal point"),
        ((-7.8, 11.038), "decimal point"),
    ],
)
def test_a_slip_is_named_and_mended(typed, cause):
    (far,) = outliers([BANK, *households((-7.78, 110.36), typed, (-7.81, 110.39))])
    assert (far.place.id, far.correction) == ("1", (-7.8, 110.38))
    assert cause in far.message


def test_a_slip_that_many_share_is_still_found():
    places = [BANK, *households(*[(-7.8, 110.38)] * 6, *[(7.8, 110.38)] * 5)]
    assert [far.place.id for far in outliers(places)] == ["6", "7", "8", "9", "10"]


@pytest.mark.parametrize("typed", [(0, 0), (-6.2, 106.8)])
def test_no_correction_is_made_up(typed):
    (far,) = outliers([BANK, *households((-7.78, 110.36), typed, (-7.81, 110.39))])
    assert far.correction is None


def test_a_bank_may_be_the_origin_of_a_plane_but_not_of_a_projection():
    origin = Bank(id="B", location={"x": 0, "y": 0})
    assert outliers([origin, *households((100, 100), (101, 100), (100, 101), axes="xy")]) == []
    projected = households((430_000, 9_139_000), (430_100, 9_139_000), (430_000, 9_139_100), axes="xy")
    assert [far.place for far in outliers([origin, *projected])] == [origin]
