"""The English that the source can say to a user. `python -m tests.solver.messages.source` lists what is new."""

import ast
import re
from pathlib import Path

from solver.messages import catalogue

ROOT = Path(__file__).parents[3]
SPEAKERS = ["solver", "app/api", "app/cli/failures.py", "app/cli/files.py", "worker/store", "worker/task.py"]
SPEAKERS += ["worker/running/reporter.py", "worker/webhooks.py"]
NOT_SAID = Path(__file__).with_name("not_said.txt")
"""Phrases in those that reach no user as a message, one a line."""
SILENT = re.compile(
    r"""
    solver/(exports/ | formats/templates | studies/(chart|tradeoff) | roads/basemap)  # have their own words
  | solver/formats/tables/(vocabulary|columns/guessing)                               # words that are read, not said
  | solver/synthetic/ | solver/studies/presets | app/api/examples                     # names within data
  | app/api/(application|openapi)                                                     # the API's description
  | worker/store/(address|inspection|keys|permissions)                                # for the operator, or for Redis
    """,
    re.VERBOSE,
)
_WORDS = re.compile(r"[A-Za-z]{2}[,.:;']? [A-Za-z]|[A-Za-z] [A-Za-z]{2}|\{\}\S? [a-z]{2}|[a-z]{2}:? \S?\{\}")
_SILENT_CALLS = re.compile(
    r"(_?log|logging|re)\.\w+|(Assertion|Runtime|Type)Error|Field|Query|Header|Counter|Histogram|Gauge\w*"
)
_SILENT_NAMES = re.compile(r"_?(MEANINGS?|COUNTERS|.*RESPONSES|\w+_NAMES|KINDS|SETTINGS|remedy)")


def phrases():
    """Each string of two words or more, with `{}` for what is filled in, and its file."""
    files = (file for name in SPEAKERS for file in ([ROOT / name] if "." in name else (ROOT / name).rglob("*.py")))
    for file in sorted(files):
        if not SILENT.match(name := file.relative_to(ROOT).as_posix()):
            for text in _strings(ast.parse(file.read_text(encoding="utf-8"))):
                if _WORDS.search(text):
                    yield text, name


def _strings(node):
    match node:
        case ast.Expr(ast.Constant()) | ast.Assert() | ast.keyword("description" | "summary"):
            return
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)) if _SILENT_NAMES.fullmatch(name):
            return
        case ast.Call(function) if _SILENT_CALLS.fullmatch(ast.unparse(function)):
            return
        case ast.Call(ast.Attribute(attr="note" | "warn"), [_topic, *said]):
            children = said
        case ast.Call(ast.Name(name), [message, _remedy]) if name.startswith("Store"):
            children = [message]
        case ast.Dict(keys, values):
            children = [value for key, value in zip(keys, values, strict=True) if not _is_description(key)]
        case ast.Constant(str(text)):
            yield text
            return
        case ast.JoinedStr(parts):
            yield "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in parts)
            children = [part.value for part in parts if isinstance(part, ast.FormattedValue)]
        case _:
            children = ast.iter_child_nodes(node)
    for child in children:
        yield from _strings(child)


def _is_description(key):
    return isinstance(key, ast.Constant) and key.value == "description"


def untranslated():
    """A phrase is translated if one template has all its fixed parts, in order."""
    templates = ["{}".join(template.fixed) for template in catalogue("id").templates]
    not_said = NOT_SAID.read_text(encoding="utf-8").splitlines()

    def is_known(text):
        parts = re.split(r"\{[\w:]*\}", text)
        longest, pattern = max(parts, key=len), ".*".join(map(re.escape, parts))
        return text in not_said or any(longest in template and re.search(pattern, template) for template in templates)

    return {text: file for text, file in phrases() if not is_known(text)}


if __name__ == "__main__":
    last = None
    for text, file in untranslated().items():
        print(f"# {file}\n{text}" if file != last else text)
        last = file
