"""Tracings whose programs wrote each root's length beside its points."""

from collections.abc import Iterator
from pathlib import Path

from fspm.formats.rsml_in import read_rsml, stated_length
from fspm.formats.xml_input import read_xml
from fspm.validation.checks import Check, Unavailable, within

_FILES = {"lupin-aeroponic": None, "anagallis": "cm"}
"""And the unit of their coordinates, if the header has none"""


def stated_lengths(data: Path | None) -> Iterator[Check]:
    """Our length against the sum of a file's own <length> properties, both in cm."""
    for name, unit in _FILES.items():
        path = (data or Path()) / "rsml" / f"{name}.rsml"
        if data is None or not path.is_file():
            raise Unavailable(f"it needs rsml/{path.name} in the folder given by --data")
        length = 100 * read_rsml(path, unit, connect=True).length
        yield within(f"rsml-{name}", length, stated_length(read_xml(path)), 0.005, "cm")
