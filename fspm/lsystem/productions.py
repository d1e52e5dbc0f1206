"""Productions, and what one knows while it is being applied."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fspm.lsystem.modules import Module


@dataclass
class Rewrite:
    """The first argument of a production's function."""

    dt: float
    """The time that passes"""
    key: int
    left: Sequence[Module] = ()
    """The modules that matched the left context, in reading order"""
    right: Sequence[Module] = ()

    @cached_property
    def random(self) -> random.Random:
        """Draws that belong to this module, by its seed and its descent."""
        return random.Random(self.key)


@dataclass(frozen=True)
class Production:
    name: str
    function: Callable[..., Any]
    left: tuple[str, ...] = ()
    right: tuple[str, ...] = ()
    probability: float | None = None


def production(
    name: str,
    *,
    left: Sequence[str] = (),
    right: Sequence[str] = (),
    probability: float | None = None,
) -> Callable[[Callable[..., Any]], Production]:
    """Make a production of `function(rewrite, *parameters)` for the modules called `name`.

    The function returns or yields modules, or text such as "[+F]"; `None` means that it does not
    apply. `left` and `right` are the names that must stand before and after the module.
    """
    return lambda function: Production(name, function, tuple(left), tuple(right), probability)
