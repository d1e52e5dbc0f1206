"""The `fspm` command."""

import io
import sys
import warnings
from typing import Annotated, Any

import typer

from fspm.cli import check, compare, export, fit, mixture, new, roots, run, sweep, validate, weather
from fspm.core.errors import InputError
from fspm.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (run.run, mixture.mixture, sweep.sweep, new.new, check.check):
    app.command()(command)
app.command("list")(new.list_shipped)
for command in (
    weather.weather,
    export.export,
    roots.roots,
    roots.traits,
    compare.compare,
    validate.validate,
):
    app.command()(command)
app.add_typer(fit.fit, name="fit")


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


def _plain_warning(message: Any, *where: Any, **more: Any) -> None:
    print(f"Warning: {message}", file=sys.stderr)


def main() -> None:
    warnings.showwarning = _plain_warning
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may lack ² and µ
        sys.stdout.reconfigure(errors="replace")
    try:
        app(prog_name="fspm")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
