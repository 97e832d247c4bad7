"""The English that the source can say to a user. `python -m tests.solver.messages.source` lists what is new."""

import ast
import re
from pathlib import Path

from solver.messages import catalogue

ROOT = Path(__file__).parents[3]
SPEAKERS = ["solver", "app/api", "app/cli/files.py", "worker/errors.py", "worker/store", "worker/task.py"]
_WORDS = re.compile(r"[A-Za-z]{2}[,.:;']? [A-Za-z]|[A-Za-z] [A-Za-z]{2}|\{\}\S? [a-z]{2}|[a-z]{2}:? \S?\{\}")
_NOT_SAID_TO = re.compile(
    r"(_?log|logging|re)\.\w+|(Assertion|Runtime|Type|NotImplemented)Error|Field|Query|Header|Path"
)


def phrases():
    """Each string of two words or more, with `{}` for what is filled in, and the file that it is in."""
    files = (file for name in SPEAKERS for file in ([ROOT / name] if "." in name else (ROOT / name).rglob("*.py")))
    for file in sorted(files):
        for text in _strings(ast.parse(file.read_text(encoding="utf-8"))):
            if _WORDS.search(text):
                yield text, file.relative_to(ROOT).as_posix()


def _strings(node):
    match node:
        case ast.Expr(ast.Constant()) | ast.Assert():
            return
        case ast.Call(function) if _NOT_SAID_TO.fullmatch(ast.unparse(function)):
            return
        case ast.keyword("description" | "summary"):
            return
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


def untranslated():
    """A phrase is translated if one template has all its fixed parts, in order."""
    templates = "\n".join("{}".join(template.fixed) for template in catalogue("id").templates)
    return {
        text: file
        for text, file in phrases()
        if not re.search(".*".join(map(re.escape, re.split(r"\{\w*\}", text.strip("{}")))), templates)
    }


if __name__ == "__main__":
    last = None
    for text, file in untranslated().items():
        print(f"# {file}\n{text}" if file != last else text)
        last = file
