"""Tells the rows of a list from those of the table's layout: totals, signatures, repeated headers, hidden rows."""

from collections.abc import Iterator

from solver.formats.tables.cells.numbers import is_number
from solver.formats.tables.cells.places import is_point
from solver.formats.tables.columns.header import Header
from solver.formats.tables.grid import Row, Sheet, listed, tokens, words
from solver.formats.tables.mapping import ListMapping
from solver.formats.tables.vocabulary import AXES

_TOTALS = frozenset({"total", "totals", "grandtotal", "subtotal", "sum", "jumlah", "jumlahtotal"})
_SIGNATURES = frozenset(
    {"mengetahui", "menyetujui", "disetujui", "dibuat", "diperiksa", "ttd", "nip", "signed", "approved", "prepared"}
)
_LONGEST_FOOTER = 30


def list_rows(sheet: Sheet, header: Header, mapping: ListMapping) -> list[Row]:
    """Notes what it leaves out."""
    layout = _Layout(sheet, header)
    return _in_sight(sheet, layout.without_footer(list(layout.without_furniture())), mapping)


def says_total(row: Row, header: Header, loosely: bool = False) -> bool:
    """`loosely` also takes "Total Berat", which with a location might be a shop."""
    columns = (min(row.cells), header.column("id"), header.column("name"))
    texts = [row.cells[column].text for column in columns if column in row.cells]
    return any(words(text) in _TOTALS or (loosely and _TOTALS.intersection(tokens(text)[:1])) for text in texts)


class _Layout:
    def __init__(self, sheet: Sheet, header: Header) -> None:
        self._sheet, self._header = sheet, header
        self._places = [at for field in (*AXES, "location") if (at := header.column(field)) is not None]
        fields = ("amount", "capacity", "order")
        self._figures = [at for field in fields if (at := header.column(field)) is not None] + list(header.measures)
        self._total_at = 0

    def without_furniture(self) -> Iterator[Row]:
        titles = self._header.titles
        for position, row in enumerate(self._header.body):
            column, cell = next(iter(row.cells.items()))
            if cell.text[:1] == titles.get(column, "")[:1] and self._repeats_header(row):
                message = "a repeat of the header; not read"
            elif position == 0 and self._numbers_the_columns(row):
                message = "the columns' numbers; not read"
            elif row.cells.keys().isdisjoint(self._places) and says_total(
                row, self._header, loosely=bool(self._places)
            ):
                message, self._total_at = "a row of totals; not read", row.number
            else:
                yield row
                continue
            self._sheet.note(f"row {row.number}", message, row.number)

    def without_footer(self, rows: list[Row]) -> list[Row]:
        """Text below the last row with a place or a figure, after the totals, a gap or a word such as "Mengetahui"."""
        end = len(rows)
        while end > max(0, len(rows) - _LONGEST_FOOTER) and not self._has_data(rows[end - 1]):
            end -= 1
        for at in range(end, len(rows)) if end else ():
            row, before = rows[at], rows[at - 1]
            is_signed = any(_SIGNATURES.intersection(tokens(cell.text)[:1]) for cell in row.cells.values())
            is_apart = row.number > before.number + 1 and not any(map(is_number, row.cells.values()))
            if is_signed or is_apart or before.number < self._total_at < row.number:
                self._sheet.note("footer", "the text from here on is below the list; not read", row.number)
                return rows[:at]
        return rows

    def _has_data(self, row: Row) -> bool:
        columns = [*self._places, *self._figures]
        cells = [row.cells[column] for column in columns if column in row.cells]
        return not columns or any(is_number(cell) or is_point(cell) or "°" in cell.text for cell in cells)

    def _repeats_header(self, row: Row) -> bool:
        return all(" ".join(cell.text.split()) == self._header.titles.get(at) for at, cell in row.cells.items())

    def _numbers_the_columns(self, row: Row) -> bool:
        """Official forms have (1), (2), (3) and so on below the header."""
        numbers = [cell.text.strip("()") for _, cell in sorted(row.cells.items())]
        return len(numbers) > 4 and numbers == [str(n + 1) for n in range(len(self._header.titles))]


def _in_sight(sheet: Sheet, rows: list[Row], mapping: ListMapping) -> list[Row]:
    filtered = [row.number for row in rows if row.hidden == "by a filter"]
    by_hand = [row.number for row in rows if row.hidden == "by hand"]
    if mapping.hidden_rows == "skip" and (hidden := sorted(filtered + by_hand)):
        sheet.note("hidden", f"these hidden rows are left out: {listed(hidden)}")
        return [row for row in rows if not row.hidden]
    if mapping.hidden_rows is None and by_hand:
        sheet.warn("hidden", f"these rows are hidden, but are read all the same: {listed(by_hand)}")
    if mapping.hidden_rows is None and filtered:
        sheet.warn("filtered", f"these rows are hidden by a filter, and are left out: {listed(filtered)}")
        return [row for row in rows if row.hidden != "by a filter"]
    return rows
