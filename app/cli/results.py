"""The files that a run is asked to write: checked before the search, and written after it."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from app.cli.files import STANDARD, check_outputs, unwritable_fault, write_file
from app.cli.summary import print_summary
from app.cli.terminal import err, out, say
from solver.errors import Fault, InputError
from solver.exports import EXPORTS, Extras, Language
from solver.model import Instance
from solver.roads import Roads
from solver.solution import Solution

_SOLUTION = "solution.json"
_BY_SUFFIX = {".xlsx": "plan.xlsx", ".geojson": "plan.geojson"}


@dataclass(frozen=True)
class Results:
    files: list[tuple[Path, str]]
    """Each path, with the name of what goes there."""
    language: Language
    quiet: bool
    unnamed: frozenset[tuple[Path, str]]
    """Those that only a folder asks for. It gets no list of what the plan does not have."""

    @classmethod
    def asked_for(
        cls,
        output: Path | None,
        report: Path | None,
        exports: list[Path] | None,
        folder: Path | None,
        language: Language,
        quiet: bool,
    ) -> "Results":
        files = [(path, name) for path, name in [(output, _SOLUTION), (report, "report.html")] if path]
        files += [(path, _export_name(path)) for path in exports or []]
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
        in_folder = [(folder / name, name) for name in (_SOLUTION, *EXPORTS)] if folder else []
        return cls(list(dict.fromkeys(files + in_folder)), language, quiet, frozenset(in_folder).difference(files))

    def check(self, inputs: Iterable[Path | None]) -> None:
        check_outputs([path for path, _ in self.files], inputs)

    def deliver(self, instance: Instance, solution: Solution, roads: Roads | None = None) -> None:
        """Writes every file that it can, the solution first, before it complains of the others."""
        written, faults = [], []
        for path, name in self.files:
            if (path, name) in self.unnamed and name in EXPORTS and not EXPORTS[name].belongs_to(solution):
                continue
            try:
                write_file(path, self._render(name, instance, solution, roads))
                written.append(path)
            except BrokenPipeError:
                continue
            except OSError as error:
                faults.append(unwritable_fault(path, error))
        if not self.quiet:
            print_summary(err if STANDARD in written else out, instance, solution)
            for path in written:
                if path != STANDARD:
                    say(f"Wrote {path}")
        if faults:
            raise InputError(faults)

    def _render(self, name: str, instance: Instance, solution: Solution, roads: Roads | None) -> bytes:
        if name == _SOLUTION:
            return f"{solution.model_dump_json(indent=2, exclude_none=True)}\n".encode()
        return EXPORTS[name].render(instance, solution, self.language, Extras(roads=roads))


def _export_name(path: Path) -> str:
    named = (name for name in EXPORTS if path.name.lower().endswith(name))
    if name := next(named, _BY_SUFFIX.get(path.suffix.lower())):
        return name
    endings = ", ".join([*_BY_SUFFIX, *(name for name in EXPORTS if name not in _BY_SUFFIX.values())])
    raise InputError([Fault(str(path), "unknown_export", f"the name of an export ends with one of {endings}")])
