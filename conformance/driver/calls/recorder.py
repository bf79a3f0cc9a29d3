"""Commands that keep a list of themselves, for a reproducer."""

from typing import Any, NamedTuple

import numpy as np

from conformance.driver.calls.commands import PLAIN_LINKING, Commands, Handle, Linking, Pointer
from conformance.driver.calls.entry_points import GL, constant
from reference.arrays import Pixels


class Made(NamedTuple):
    """A plain call. Arrays are copies, as they were before it."""

    name: str
    arguments: tuple[Any, ...]


class Generated(NamedTuple):
    name: str
    handle: Handle


class Built(NamedTuple):
    sources: dict[str, str]
    attributes: tuple[str, ...]
    handle: Handle
    linking: Linking = PLAIN_LINKING


class Located(NamedTuple):
    program: Handle
    name: str
    handle: Handle


class Reloaded(NamedTuple):
    program: Handle
    handle: Handle


class Switched(NamedTuple):
    away: bool


class Read(NamedTuple):
    width: int
    height: int


class ErrorTaken(NamedTuple):
    pass


Record = Made | Generated | Built | Located | Reloaded | Switched | Read | ErrorTaken


class Recorder(Commands):
    """If ``dry``, the driver gets none of the calls, so that one that crashes can be recorded."""

    def __init__(self, table: GL, log: list[Record], dry: bool) -> None:
        super().__init__(table)
        self._log, self._dry = log, dry

    def call(self, name: str, *arguments: Any) -> Any:
        if name.startswith("glCheckFramebufferStatus"):
            return (
                constant("GL_FRAMEBUFFER_COMPLETE") if self._dry else super().call(name, *arguments)
            )
        self._log.append(Made(name, tuple(map(_kept, arguments))))
        return 0 if self._dry else super().call(name, *arguments)

    def generate(self, name: str) -> Handle:
        handle = Handle(0) if self._dry else super().generate(name)
        self._log.append(Generated(name, handle))
        return handle

    def program(
        self, sources: dict[str, str], attributes: tuple[str, ...], linking: Linking = PLAIN_LINKING
    ) -> Handle:
        self._log.append(built := Built(sources, attributes, Handle(0), linking))
        if not self._dry:
            self._log[-1] = built = built._replace(
                handle=super().program(sources, attributes, linking)
            )
        return built.handle

    def uniform(self, program: Handle, name: str) -> Handle:
        handle = Handle(0) if self._dry else super().uniform(program, name)
        self._log.append(Located(program, name, handle))
        return handle

    def reloaded(self, program: Handle) -> Handle:
        handle = Handle(0) if self._dry else super().reloaded(program)
        self._log.append(Reloaded(program, handle))
        return handle

    def switched(self, away: bool) -> None:
        self._log.append(Switched(away))

    def read(self, width: int, height: int, order: str = "GL_RGBA") -> Pixels:
        """Always as RGBA, which is how the reproducer reads."""
        self._log.append(Read(width, height))
        return np.zeros((height, width, 4), np.uint8) if self._dry else super().read(width, height)

    def take_error(self) -> int:
        self._log.append(ErrorTaken())
        return 0 if self._dry else super().take_error()


def _kept(argument: Any) -> Any:
    if isinstance(argument, Pointer):
        return Pointer(argument.array.copy(), argument.offset)
    return argument.copy() if isinstance(argument, np.ndarray) else argument
