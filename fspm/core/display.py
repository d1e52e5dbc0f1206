"""What lets an object show itself in a notebook, without its package knowing `fspm.view`."""

from importlib import import_module
from typing import Any

from fspm.core.errors import InputError


def shown_in_notebook(subject: Any, include: Any = None, exclude: Any = None) -> dict[str, str]:
    """What cannot be drawn, such as an empty selection, is left to its `repr`."""
    try:
        return import_module("fspm.view").show(subject)._repr_mimebundle_()
    except InputError as error:
        return {"text/plain": f"{subject!r}\nNot drawn: {error}"}


class Displayed:
    __slots__ = ()

    _repr_mimebundle_ = shown_in_notebook
