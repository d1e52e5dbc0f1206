"""`fspm weather`"""

from typing import Annotated

import typer

from fspm.cli.terminal import console


def weather(
    file: Annotated[str, typer.Argument(help="A weather file, or greensboro.")],
    latitude: Annotated[
        str | None, typer.Option(metavar="DEG", help="Degrees north, if the file gives none.")
    ] = None,
) -> None:
    """Show how a weather file is understood: a CSV row for each day, and notes beside it."""
    from fspm.weather.typical_year import shipped_or_read

    record = shipped_or_read(file, latitude)
    print(record.table().to_csv(index=False, float_format="%.6g", lineterminator="\n"), end="")
    messages = console(stderr=True)
    for line in [*record.explanations, *(f"Warning: {note}" for note in record.notes)]:
        messages.print(line)
