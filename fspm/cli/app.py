"""The `fspm` command."""

import sys
from typing import Annotated

import typer

from fspm.cli import run
from fspm.core.errors import InputError
from fspm.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(run.run)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"fspm {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Grow plants, shoot and root, organ by organ."""


def main() -> None:
    try:
        app(prog_name="fspm")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
