import pytest

from solver.messages.catalogue import Catalogue

CATALOGUE = Catalogue(
    {
        "is required": "wajib diisi",
        "{amount:n} is more than {limit:n}": "{amount} melebihi {limit}",
        "{who} is more than welcome": "{who} dipersilakan",
        "{first} and {second} are too far apart": "{second} terlalu jauh dari {first}",
        "row {row}: {message:m}": "baris {row}: {message}",
        "row {row}: is empty": "baris {row} kosong",
    }
)


@pytest.mark.parametrize(
    ("english", "indonesian"),
    [
        ("is required", "wajib diisi"),
        ("1,250.5 is more than 1e+03", "1.250,5 melebihi 1e+03"),
        ("row 7: row 8: is required", "baris 7: baris 8: wajib diisi"),
        ("row 7: is empty", "baris 7 kosong"),
        ("row 7: Ani is more than welcome", "baris 7: Ani dipersilakan"),
        ("row 7: something new", "baris 7: something new"),
    ],
)
def test_a_message_is_found_by_its_template(english, indonesian):
    assert CATALOGUE.translate(english) == indonesian


@pytest.mark.parametrize(
    ("english", "indonesian"),
    [
        ("is required and 1,000.5 are too far apart", "1,000.5 terlalu jauh dari is required"),
        ('"salt and \\" and" and {first} are too far apart', '{first} terlalu jauh dari "salt and \\" and"'),
        ("5 is more than welcome", "5 dipersilakan"),
    ],
)
def test_a_users_text_stays_as_it_is(english, indonesian):
    assert CATALOGUE.translate(english) == indonesian


@pytest.mark.parametrize("message", ["", "is required twice", "some is more than 5", "5 is more than 4 or so"])
def test_an_unknown_message_stays_as_it_is(message):
    assert CATALOGUE.translate(message) == message


def test_a_huge_message_is_neither_searched_over_and_over_nor_followed_to_its_end():
    assert CATALOGUE.translate("row 1: " * 30_000).startswith("baris 1: " * 100 + "row 1: ")
    unclosed = '"' + " and " * 300_000 + "are too far apart"
    assert CATALOGUE.translate(unclosed).endswith('terlalu jauh dari "')
