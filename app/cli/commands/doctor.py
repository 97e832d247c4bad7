"""`wastebank doctor`: what is wrong with an installation, and what to do about it."""

from pathlib import Path
from typing import Annotated

import typer

_STYLES = {"ok": "green", "warning": "yellow", "problem": "bold red"}
_INDENT = 21


def doctor(
    data_dir: Annotated[
        Path | None, typer.Option(help="The folder of the running service.", show_default="your user's data folder")
    ] = None,
    redis_url: Annotated[
        str | None, typer.Option(metavar="URL", help="The service's Redis, if it is not the embedded one.")
    ] = None,
) -> None:
    """Check the store, its durability, the workers, the kernel cache, the map and webhooks. Exits 1 on a problem."""
    import logging

    from app.cli.terminal import out, plain
    from app.doctor import examine

    logging.getLogger("worker").addHandler(logging.NullHandler())  # its warnings would only repeat the findings
    levels = set()
    for finding in examine(data_dir=data_dir, redis_url=redis_url):
        levels.add(finding.level)
        out.print(f"{finding.level:9}", style=_STYLES[finding.level], end="")
        out.print(f"{finding.subject:12}{plain(finding.text)}", soft_wrap=True)
        if finding.remedy:
            out.print(" " * _INDENT + plain(finding.remedy), soft_wrap=True)
    raise typer.Exit(int("problem" in levels))
