"""What the commands that run a scenario several times share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Annotated, Any

import typer

from fspm.cli.run import progress_bar
from fspm.cli.terminal import compile_notice, console

Weather = Annotated[str | None, typer.Option(metavar="FILE", help="Other weather.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="As for `fspm run`.")
]
AllowCode = Annotated[bool, typer.Option("--allow-code", help="As for `fspm run`.")]


@contextmanager
def running(runs: int, doing: str = "Growing") -> Iterator[Callable[[Any], Any]]:
    """Gives a function that runs a simulation, under one progress bar for so many of them."""
    messages, done = console(stderr=True), count(1)
    with compile_notice(messages), progress_bar(doing, "days", messages) as show:

        def run(simulation: Any) -> Any:
            while not simulation.finished:
                simulation.step()
                show(next(done), runs * simulation.scenario.days)
            return simulation.run()

        yield run
