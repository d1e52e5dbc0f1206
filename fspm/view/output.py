"""Writes a run's files, and never at the cost of another run's."""

import json
from pathlib import Path
from typing import Any

from fspm.core.errors import InputError
from fspm.core.files import write_all
from fspm.simulation.result import Result
from fspm.view.report import report_html

FILES = ("plants.csv", "organs.csv", "report.html", "summary.json")
_PROVENANCE = ("version", "weather_sha256", "extra_rules", "inputs")


def holds_other_results(folder: Path, provenance: dict[str, Any]) -> bool:
    """Whether writing there would replace files that this run would not reproduce."""
    if not any((folder / name).exists() for name in FILES):
        return False
    try:
        old = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        # Results of the user's own rules depend on code that the summary does not record.
        return bool(old["extra_rules"]) or any(old[key] != provenance[key] for key in _PROVENANCE)
    except (OSError, ValueError, KeyError, TypeError):
        return True


def check_folder(folder: Path, provenance: dict[str, Any], overwrite: bool) -> None:
    """Fail now rather than after the run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be made a folder ({error.strerror}); choose another"
        ) from None
    if not overwrite and holds_other_results(folder, provenance):
        raise InputError(
            f"{folder}: holds the results of another run; choose another folder, "
            "or pass --overwrite (overwrite=True in Python)"
        )


def write_results(result: Result, folder: str | Path, *, overwrite: bool = False) -> None:
    """Write plants.csv, organs.csv, report.html and summary.json."""
    folder = Path(folder)
    check_folder(folder, result.summary, overwrite)
    summary = json.dumps(result.summary, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
    texts = (_csv(result.plants), _csv(result.organs), report_html(result), summary)
    write_all({folder / name: text for name, text in zip(FILES, texts, strict=True)})


def _csv(table: Any) -> str:
    names = table["species"].map(_as_text)
    return table.assign(species=names).to_csv(index=False, float_format="%.9g", lineterminator="\n")


def _as_text(name: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
