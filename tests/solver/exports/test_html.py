from html.parser import HTMLParser

import pytest

from solver.exports import EXPORTS
from solver.exports.drawing import Canvas
from solver.solution import Cost

PAGES = [name for name in EXPORTS if name.endswith(".html")]


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.attributes, self._words = set(), [], []
        self.feed(data.decode())
        self.text = " ".join(self._words)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self._words += data.split()


@pytest.mark.parametrize("name", PAGES)
def test_users_text_stays_text_and_nothing_is_fetched(export, name):
    page = Page(export(name))
    assert "</title><script>alert(1)</script>" in page.text
    assert not page.tags & {"script", "img", "marquee"}
    assert all(value.startswith(("#", "data:")) for key, value in page.attributes if key in ("href", "src"))


def test_a_driver_sheet_has_clock_times_names_and_addresses_in_order(export):
    assert (
        "08:45 Leave Melati (B1) -7.79000, 110.37000 "
        "1 09:00 arrive 08:50 Siti 007 Jl. Mawar 3 -7.80000, 110.37100 09:00\u201311:00 12.5 12.5 "
        "09:10 Unload at Melati (B1) until 09:20 09:20 Break until 09:50 "
        "2 01:00 +1 =1+1 R2 a;=2+2 +62 812 -7.80000, 110.37200 10 10 01:10 +1 Return to Melati (B1)"
    ) in Page(export("driver-sheets.html")).text


def test_indonesian_has_its_own_words_numbers_and_clock(export):
    assert "08.45 Berangkat dari Melati (B1)" in Page(export("driver-sheets.html", "id")).text
    page = Page(export("drop-offs.html", "id"))
    assert ("lang", "id") in page.attributes
    assert "1,16 km 8 1.040,20" in page.text


def test_the_drop_off_list_says_who_goes_where_for_what(export):
    text = Page(export("drop-offs.html")).text
    assert text.index("Melati (B1)") < text.index("<img src=x onerror=alert(1)> R3") < text.index("1.16 km 8 1,040.20")


def test_the_report_has_a_map_and_accounts_for_everybody(export):
    page = Page(export("report.html"))
    marks = [value for key, value in page.attributes if key == "href" and value.startswith("#")]
    assert sorted(marks) == ["#bank", "#bank", "#flexible", "#pickup", "#pickup", "#unserved"]
    for expected in ["Total cost 1,044.70", "Residents served 3 / 4", "140 is more than <i>20</i>", "22.5 8 30.5 50"]:
        assert expected in page.text


@pytest.mark.parametrize("name", PAGES)
def test_without_locations_there_is_no_map(export, instance, name):
    for place in instance.banks + instance.residents:
        place.location = None
    assert "svg" not in Page(export(name)).tags


@pytest.mark.parametrize("name", EXPORTS)
def test_an_empty_day_can_be_exported(export, instance, solution, name):
    instance.residents, instance.banks = [], instance.banks[:1]
    solution.routes = solution.self_deliveries = solution.unserved = solution.banks = []
    solution.cost = Cost(total=0, vehicles=0, travel=0, compensation=0, banks=0)
    data = export(name, "id")
    assert data
    assert b"Siti" not in data


def test_a_map_has_north_up_and_crosses_the_date_line():
    canvas = Canvas([(179.99, 0), (-179.99, 0.02)], on_earth=True, width=400, tallest=300)
    (left, bottom), (right, top) = canvas.at((179.99, 0)), canvas.at((-179.99, 0.02))
    assert right - left == pytest.approx(bottom - top, abs=0.2)
    kilometres, length = canvas.scale_bar()
    assert kilometres * (bottom - top) / length == pytest.approx(2.224, rel=0.01)


def test_a_driver_finds_their_route_again_after_a_replan(export, solution):
    solution.routes[0].earlier_route = 4
    assert "In the earlier plan Route 5" in Page(export("driver-sheets.html")).text
