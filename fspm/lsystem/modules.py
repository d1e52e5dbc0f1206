"""The letters and words of an L-system."""

from typing import Any


class Module:
    """A letter with parameters, such as `Module("F", 2.5)`."""

    __slots__ = ("name", "parameters", "time")

    def __init__(self, name: str, *parameters: Any) -> None:
        self.name = name
        self.parameters = parameters
        self.time: float | None = None

    def after(self, time: float) -> "Module":
        """In a successor: rewrite this at once, as in a step of length `time`.

        This is the superscript of Leitner et al. 2010, which hands on the rest of a step.
        """
        timed = Module(self.name, *self.parameters)
        timed.time = time
        return timed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Module) and (self.name, self.parameters) == (
            other.name,
            other.parameters,
        )

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        shown = (f"{p:g}" if isinstance(p, float) else str(p) for p in self.parameters)
        return f"{self.name}({','.join(shown)})" if self.parameters else self.name


class Word(tuple[Module, ...]):
    """A sequence of modules; `str(word)` spells it out."""

    __slots__ = ()

    def __str__(self) -> str:
        return "".join(map(repr, self))

    def __repr__(self) -> str:
        start = "".join(map(repr, self[:60]))
        return f"<Word of {len(self):,} modules: {start}{'...' * (len(self) > 60)}>"
