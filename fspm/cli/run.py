"""`fspm run`"""

import tomllib
from itertools import count
from pathlib import Path
from typing import Annotated, Any

import typer

from fspm.cli.terminal import compile_notice, console, print_table
from fspm.core.errors import InputError


def run(
    scenario: Annotated[str, typer.Argument(help="A shipped scenario's name, or a TOML file.")],
    out: Annotated[
        Path | None, typer.Option(help="Folder for the results; by default results/SCENARIO.")
    ] = None,
    weather: Annotated[str | None, typer.Option(metavar="FILE", help="Other weather.")] = None,
    seed: Annotated[int | None, typer.Option(help="Another random seed.")] = None,
    days: Annotated[int | None, typer.Option(help="Another number of days.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help='Change any value: "crop.1.density=6 / m^2".'
        ),
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace another run's results in the folder.")
    ] = False,
) -> None:
    """Grow a stand, and write its tables, summary and report."""
    from fspm.simulation.loading import load_scenario
    from fspm.simulation.simulation import Simulation
    from fspm.view.output import check_folder, write_results
    from fspm.view.overview import balance_line, overview

    overrides = dict(map(_key_and_value, settings or []))
    options = {"weather": weather, "seed": seed, "days": days}
    overrides |= {key: value for key, value in options.items() if value is not None}
    messages = console(stderr=True)
    with compile_notice(messages):
        simulation = Simulation(load_scenario(scenario, overrides))
        for note in simulation.notes:
            messages.print(f"Note: {note}")
        folder = out or _default_folder(Path(scenario).stem, simulation.provenance, overwrite)
        check_folder(folder, simulation.provenance, overwrite)
        result = _run_with_progress(simulation, messages)
        write_results(result, folder, overwrite=overwrite)
    print_table(overview(result.summary))
    console().print(f"{balance_line(result.summary)}\nReport: {folder / 'report.html'}")


def _key_and_value(setting: str) -> tuple[str, Any]:
    """The value is read as TOML, or else as text, so that quantities need no inner quotes."""
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not (key and equals):
        raise InputError(f"--set {setting}: write KEY=VALUE, as in --set days=30")
    try:
        return key, tomllib.loads(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        return key, text


def _default_folder(name: str, provenance: dict[str, Any], overwrite: bool) -> Path:
    """results/NAME, or the first numbered folder beside it that no other run has taken."""
    from fspm.view.output import holds_other_results

    folders = (Path("results", name if n == 1 else f"{name}-{n}") for n in count(1))
    return next(f for f in folders if overwrite or not holds_other_results(f, provenance))


def _run_with_progress(simulation: Any, messages: Any) -> Any:
    from rich import progress

    columns = (
        progress.TextColumn("Growing"),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TextColumn("days"),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=messages, refresh_per_second=4) as bar:
        task = bar.add_task("", total=simulation.scenario.days)
        while not simulation.finished:
            simulation.step()
            bar.update(task, completed=simulation.day)
    return simulation.run()


COMMANDS = {"run": run}
