"""Calls that a scene makes for itself, for state that is too rare to have a field."""

from dataclasses import dataclass

from reference.features import Feature
from reference.scenes.calls import Call


class Named(str):
    """As an argument, an object that is made on first use: ``Named("Textures levels")``."""


class Reals(tuple[float, ...]):
    """As an argument, an array of floats where the command's name does not tell the type."""


class Doubles(Reals):
    """Likewise, of doubles."""


@dataclass(frozen=True)
class Extra:
    """``before`` follows all the scene's other state, and ``after`` undoes it."""

    what: str
    before: tuple[Call, ...]
    after: tuple[Call, ...] = ()
    needs: tuple[Feature, ...] = ()

    def __str__(self) -> str:
        return self.what

    def __add__(self, other: "Extra") -> "Extra":
        return Extra(
            f"{self}, {other}",
            self.before + other.before,
            other.after + self.after,
            self.needs + other.needs,
        )
