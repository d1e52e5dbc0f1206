"""The `fspm` command."""

import io
import pkgutil
import sys
import warnings
from importlib import import_module
from typing import Annotated, Any

import typer

from fspm import cli
from fspm.core.errors import InputError
from fspm.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for module in pkgutil.iter_modules(cli.__path__):
    if module.name != "app":
        for name, command in getattr(
            import_module(f"fspm.cli.{module.name}"), "COMMANDS", {}
        ).items():
            if isinstance(command, typer.Typer):
                app.add_typer(command, name=name)
            else:
                app.command(name)(command)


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
