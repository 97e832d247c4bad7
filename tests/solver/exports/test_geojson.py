import json

BANK = [110.37, -7.79]


def features(export, kind):
    collection = json.loads(export("plan.geojson"))
    assert collection["type"] == "FeatureCollection"
    return [feature for feature in collection["features"] if feature["properties"]["kind"] == kind]


def test_a_route_goes_by_its_stops_longitude_first(export):
    (route,) = features(export, "route")
    assert route["geometry"] == {
        "type": "LineString",
        "coordinates": [BANK, [110.371, -7.8], BANK, [110.372, -7.8], BANK],
    }
    assert route["properties"]["residents"] == ["007", "R2"]


def test_a_route_follows_the_roads_where_they_are_known(export, solution):
    solution.routes[0].geometry = [(110.37, -7.79), (110.5, -7.5)]
    assert features(export, "route")[0]["geometry"]["coordinates"] == [BANK, [110.5, -7.5]]


def test_each_resident_appears_once_with_their_outcome(export):
    residents = [feature["properties"] for feature in features(export, "resident")]
    assert [(resident["id"], resident["outcome"]) for resident in residents] == [
        ("007", "pickup"),
        ("R2", "pickup"),
        ("R3", "drop_off"),
        ("#N/A", "unserved"),
    ]
    assert residents[2]["name"] == "<img src=x onerror=alert(1)>"
    assert features(export, "drop_off")[0]["geometry"]["coordinates"] == [[110.373, -7.8], BANK]


def test_without_locations_features_have_no_geometry(export, instance):
    for place in instance.banks + instance.residents:
        place.location = None
    assert {feature["geometry"] for feature in json.loads(export("plan.geojson"))["features"]} == {None}
