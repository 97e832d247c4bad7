"""Decides what each of a sheet's columns holds: by the user's mapping, by its header, and by its values."""

from collections import defaultdict
from collections.abc import Iterator

from solver.errors import InputError
from solver.formats.tables.cells.values import DURATIONS, LONG_DURATIONS
from solver.formats.tables.columns import guessing
from solver.formats.tables.columns.guessing import Column
from solver.formats.tables.columns.titles import find_titles
from solver.formats.tables.grid import CellFault, Sheet, column_letters, listed, quoted, words
from solver.formats.tables.mapping import IGNORED, KEPT, ListMapping
from solver.formats.tables.vocabulary import AXES, DETAILS, RESIDENTS, Fit, Kind, Meaning

Key = tuple[str, int]
"""A field, and which of several windows it belongs to."""
_Problem = tuple[str, str, int | None]
"""A code, a message and a column."""

_NOT_MINUTES = {"h", "hr", "hrs", "hour", "hours", "jam", "s", "sec", "secs", "second", "seconds", "detik"}
_NOT_KILOGRAMS = {"g", "gr", "gram", "grams", "ons", "t", "ton", "tons", "tonnes", "lb", "lbs", "l", "liter", "m3"}
_PAIRS = {"lat": "lon", "x": "y", "window_start": "window_end", "break_start": "break_end"}
_PARTNERS = _PAIRS | {second: first for first, second in _PAIRS.items()}


class Header:
    """Raises InputError if no row names the columns. Whatever else keeps them from making a list is in `faults`."""

    def __init__(self, sheet: Sheet, kind: Kind, mapping: ListMapping, needs_places: bool = True) -> None:
        self._sheet, self._kind, self._mapping = sheet, kind, mapping
        if not (found := find_titles(sheet.rows, kind, mapping.columns)):
            raise InputError([_no_header(sheet, kind)])
        number = sheet.rows[found.first].number
        if found.first:
            sheet.note("title", f"this is the header; the {found.first} row(s) of text above it are not read", number)
        self.titles, self.body = found.by_column, sheet.rows[found.end :]
        self.columns = {column.index: column for column in Column.all_of(self.titles, self.body)}
        self.fields: dict[Key, int] = {}
        """The column of each field that the table has."""
        self.measures: dict[int, str] = {}
        self.ignored: set[int] = set()
        self._kept: set[int] = set()
        self._meanings: dict[int, Meaning] = {}
        problems = list(self._follow_mapping())
        self._recognise()
        problems += self._choose_fields()
        self.extras = self._extras()
        """The metadata key of each other column."""
        problems += [*self._missing(needs_places), *self._doubts()]
        self.faults = [sheet.fault(kind.name, code, text, number, at, self.title(at)) for code, text, at in problems]
        self._remark()

    def column(self, field: str, window: int = 1) -> int | None:
        return self.fields.get((field, window))

    def title(self, column: int | None) -> str:
        """Short enough to repeat in every fault."""
        return "" if column is None else self.titles.get(column, "")[:60]

    def target(self, column: int) -> str:
        """What a mapping would say to read the column as it is read."""
        for (field, window), at in self.fields.items():
            if at == column:
                return field if window == 1 else f"{field}_{window}"
        if column in self.measures:
            return f"{self._kind.measures}.{self.measures[column]}"
        return IGNORED if column in self.ignored else KEPT

    def fit(self, column: int | None) -> Fit | None:
        return self._meanings[column].fit if column in self._meanings else None

    def has(self, field: str) -> bool:
        """Whether a column gives the field, in whatever form."""
        if field == "amount" and self.weights():
            return True
        forms = {"location": AXES, self._kind.windows: ("window_start",)}.get(field, ())
        return any(self.column(form) is not None for form in (field, *forms))

    def weights(self) -> list[int]:
        """The columns of measures that add up to the amount."""
        return [column for column in self.measures if not self.columns[column].volume]

    def text_size(self) -> int:
        """Of the metadata to be made, each record of which repeats the keys."""
        cells = ((key, row.cells.get(column)) for column, key in self.extras.items() for row in self.body)
        return sum(len(key) + len(cell.text) for key, cell in cells if cell)

    def _follow_mapping(self) -> Iterator[_Problem]:
        names = {column_letters(column): column for column in self.columns}
        names |= {words(title): column for column, title in reversed(self.titles.items())}
        names |= {title: column for column, title in reversed(self.titles.items())}
        for name, target in self._mapping.columns.items():
            if (column := names.get(name, names.get(words(name)))) is None:
                yield "unknown_column", f"the mapping names {quoted(name)}, but the columns are {self._all()}", None
            elif target in (KEPT, IGNORED):
                (self._kept if target == KEPT else self.ignored).add(column)
            elif measure := guessing.named_measure(target, self._kind):
                self.measures[column] = measure
            elif meaning := self._kind.meaning(target):
                self._meanings[column] = meaning._replace(fit=Fit.CHOSEN)
            else:
                fields = ", ".join([*self._kind.fields, KEPT, IGNORED])
                yield "unknown_field", f"it cannot be read as {quoted(target)}; choose from {fields}", column

    def _recognise(self) -> None:
        settled = {*self._kept, *self.ignored, *self.measures, *self._meanings}
        columns = [column for column in self.columns.values() if column.index not in settled]
        unknown = [column for column in columns if self._kind.measures and not self._kind.meaning(column.title)]
        has_materials = any(guessing.material(column) for column in unknown if column.sample)
        for column in unknown:
            measure = guessing.named_measure(column.title, self._kind)
            if measure := measure or (guessing.material(column, True) if has_materials else None):
                self.measures[column.index] = measure
        for column in columns:
            if column.index not in self.measures and (meaning := guessing.meaning_of(column, self._kind)):
                self._meanings[column.index] = meaning
        self._part_volumes_from_weights()
        if "lat" in self._kind.fields and not any(m.field in (*AXES, "location") for m in self._meanings.values()):
            axes = guessing.unnamed_axes([column for column in columns if column.index not in self._meanings])
            self._meanings |= {column: Meaning(axis, Fit.CONTENT) for axis, column in axes.items()}

    def _part_volumes_from_weights(self) -> None:
        """Beside a weight, a volume is a measure of its own."""
        quantities = [
            self.columns[at] for at, meaning in self._meanings.items() if meaning.field == self._kind.quantity
        ]
        others = [column for column in self.columns.values() if "volume" in column.words and column.sample]
        if all(column.volume for column in quantities):
            return
        for column in [*quantities, *others]:
            is_free = column.index not in (*self._kept, *self.ignored, *self.measures)
            if column.volume and is_free and self.fit(column.index) is not Fit.CHOSEN:
                self.measures[column.index] = column.volume
                self._meanings.pop(column.index, None)

    def _choose_fields(self) -> Iterator[_Problem]:
        """The column that fits each field best. Of two guesses that fit as well, neither is taken."""
        found: dict[Key, dict[Fit, list[int]]] = defaultdict(lambda: defaultdict(list))
        for column, meaning in sorted(self._meanings.items()):
            found[meaning.field, meaning.window][meaning.fit].append(column)
        for (field, window), by_fit in found.items():
            first, *others = by_fit[fit := min(by_fit)]
            if others and field not in (*DETAILS, "location"):
                if fit in (Fit.CLUE, Fit.CONTENT) and field not in self._kind.required:
                    continue
                letters, title = column_letters(first), self.title(first)
                yield "ambiguous", f"this and column {letters} ({title}) could both be {field}; choose one", others[0]
            self.fields[field, window] = first
        self._settle_overlaps()
        named: dict[str, int] = {}
        for column, name in self.measures.items():
            if (first := named.setdefault(name, column)) != column:
                letters, title = column_letters(first), self.title(first)
                yield "ambiguous", f"this and column {letters} ({title}) could both be {name}; choose one", column

    def _settle_overlaps(self) -> None:
        """One way of giving the location is enough, and a guess gives way to what the headers say."""
        forms = [form for form in (("lat", "lon"), ("x", "y"), ("location",)) if self.column(form[0]) is not None]
        whole = [form for form in forms if self.column(form[-1]) is not None] or forms
        best = next(
            (form for form in whole if self.fit(self.column(form[0])) is Fit.CHOSEN), whole[0] if whole else AXES
        )
        losers = {*AXES, "location"} - set(best)
        for field, partner in _PARTNERS.items():
            if self.fit(self.column(field)) is Fit.CLUE and self.column(partner) is None:
                losers.add(field)
        if self.column("window_start") is not None and self.fit(self.column(self._kind.windows)) in (
            Fit.CLUE,
            Fit.CONTENT,
        ):
            losers.add(self._kind.windows)
        for field in losers:
            self.fields.pop((field, 1), None)

    def _extras(self) -> dict[int, str]:
        extras = {self.fields[detail, 1]: detail for detail in DETAILS if (detail, 1) in self.fields}
        used = {*self.fields.values(), *self.measures, *self.ignored}
        for index, column in self.columns.items():
            if column.sample and index not in used:
                title, letters = column.title, column_letters(index)
                extras[index] = f"{title} ({letters})" if title in extras.values() else title or f"column {letters}"
        return extras

    def _missing(self, needs_places: bool) -> Iterator[_Problem]:
        for field in self._kind.required:
            if self.has(field) or field in self._mapping.defaults:
                continue
            if field != "location":
                advice = "choose its column, or give a default"
                yield "missing", f"no column is named {field}; the columns are {self._all()}; {advice}", None
            elif needs_places:
                yield "missing", _NO_COORDINATES, None
        for (field, window), column in self.fields.items():
            if field in _PARTNERS and self.column(_PARTNERS[field], window) is None:
                yield "missing", f"there is a column for {field} but none for {_PARTNERS[field]}", column

    def _doubts(self) -> Iterator[_Problem]:
        if self._kind.windows == "hours" and not self.has("capacity"):
            meanings = (RESIDENTS.meaning(self.title(column)) for column in self.extras if column not in self._kept)
            if any(meaning and meaning.field == "amount" for meaning in meanings):
                yield "wrong_table", "a column of amounts belongs to residents; a bank or a dump has a capacity", None
        for (field, _), column in self.fields.items():
            if field in (*DURATIONS, *LONG_DURATIONS) and self._unit(column) in _NOT_MINUTES:
                yield "invalid_value", "durations are in minutes; convert this column", column
        for column in sorted(self.extras.keys() - self._kept - set(self.fields.values())):
            meant = None if self._kind.meaning(self.title(column)) else self._kind.near_miss(self.title(column))
            if meant and meant not in DETAILS and self.column(meant) is None:
                yield "unknown_field", f"did you mean {meant}? If not, give it a less similar name", column

    def _unit(self, column: int) -> str:
        meaning = self._kind.meaning(self.title(column))
        return words(meaning.unit) if meaning else ""

    def _all(self) -> str:
        return listed([quoted(title) for title in self.titles.values()])

    def _remark(self) -> None:
        sheet = self._sheet
        for (field, _), column in self.fields.items():
            fit = self._meanings[column].fit
            if fit in (Fit.CLUE, Fit.CONTENT) or (fit is Fit.LOOSE and field not in DETAILS):
                sheet.note(f"read {column}", f"{quoted(self.title(column))} is read as {field}", column=column)
            if field in ("amount", "capacity") and (unit := self._unit(column)) in _NOT_KILOGRAMS:
                sheet.note(
                    "unit", f"{unit} is not converted: amounts and capacities must share one unit", column=column
                )
        if self.measures:
            sheet.note("measures", f"read as measures: {listed([quoted(name) for name in self.measures.values()])}")
        if self._kind is RESIDENTS and self.weights() and self.column("amount") is None:
            sheet.note("sum", f"the amount is the sum of {listed([quoted(self.title(at)) for at in self.weights()])}")
        unused = [column for column, key in self.extras.items() if key not in DETAILS and column not in self._kept]
        for column in (weighty := [column for column in unused if self.seems_to_matter(column)]):
            message = f"{quoted(self.extras[column])} looks as if it matters, but is not used; choose a field for it"
            sheet.warn(f"unused {column}", message, column=column)
        if kept := [quoted(self.extras[column]) for column in unused if column not in weighty]:
            sheet.note("extras", f"kept as metadata, with no effect on the plan: {', '.join(kept)}")

    def seems_to_matter(self, column: int) -> bool:
        """Of a column that nothing reads, and that the user has not spoken of."""
        if self.target(column) != KEPT or column in self._kept or self._kind.windows == "":
            return False
        lost = self._meanings.get(column)
        if lost and lost.field in (*AXES, "location"):
            return not self.has("location")
        is_rival = lost is not None and lost.field not in (*DETAILS, "id") and bool(self.columns[column].sample)
        return is_rival or guessing.seems_to_matter(self.columns[column])


_NO_COORDINATES = (
    "no column has coordinates, and an address is not enough; add the columns lat and lon, or one with a link to a map"
)


def _no_header(sheet: Sheet, kind: Kind) -> CellFault:
    expected = ", ".join(kind.required).replace("location", "lat, lon")
    if sheet.rows:
        return sheet.fault(kind.name, "no_header", f"no row names the columns; this list needs {expected}")
    return sheet.fault(kind.name, "no_header", f"the table is empty; this list needs {expected}")
