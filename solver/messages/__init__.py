"""Faults, warnings, reasons and notes in the reader's language.

Messages are written and stored in English, and translated on the way out by the catalogue in `id.toml`.
"""

import functools
import tomllib
from importlib.resources import files
from typing import Literal

from solver.messages.catalogue import Catalogue
from solver.solution import Solution

__all__ = ["Language", "translate", "translated"]

Language = Literal["en", "id"]


def translate(message: str, language: Language) -> str:
    """A message that the catalogue lacks comes back as it is, and so does a user's own text within one."""
    return message if language == "en" else catalogue(language).translate(message)


def translated(solution: Solution, language: Language) -> Solution:
    """The solution with its warnings and its reasons for the unserved in that language."""
    if language == "en":
        return solution
    warnings = [translate(warning, language) for warning in solution.warnings]
    unserved = [left.model_copy(update={"message": translate(left.message, language)}) for left in solution.unserved]
    return solution.model_copy(update={"warnings": warnings, "unserved": unserved})


@functools.cache
def catalogue(language: Language) -> Catalogue:
    sections = tomllib.loads(files(__name__).joinpath(f"{language}.toml").read_text(encoding="utf-8"))
    return Catalogue({english: local for section in sections.values() for english, local in section.items()})
