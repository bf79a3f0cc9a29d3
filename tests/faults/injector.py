"""Puts taps between the harness and a real driver. A tap sees GL calls, and nothing of a case."""

import ctypes
import re
from collections.abc import Callable
from contextlib import contextmanager
from functools import cached_property, partial
from typing import NamedTuple
from unittest import mock

import numpy as np

from conformance.driver.calls.entry_points import GL, Functions, constant

CREATED = "created"  # taps see this as a context's first call


class Tap(NamedTuple):
    names: str  # a regular expression for whole names of calls
    handle: Callable  # takes a Call, and makes it or not


class Call(NamedTuple):
    name: str
    arguments: tuple
    gl: "Layer"  # what lies beneath the tap

    def proceed(self, *arguments):
        """Pass the call on, with other arguments if any are given."""
        return getattr(self.gl, self.name)(*(arguments or self.arguments))

    def names(self, *enums):
        return any(type(one) is int and one in map(constant, enums) for one in self.arguments)


class Layer:
    """A context seen through some taps, the outermost first. Enums may go by name."""

    def __init__(self, context, taps):
        self.context, self._taps = context, taps

    def __getattr__(self, name):
        function = self.function(name)

        def by_name(*arguments):
            return function(*(constant(one) if type(one) is str else one for one in arguments))

        setattr(self, name, by_name)
        return by_name

    def function(self, name):
        for index, tap in enumerate(self._taps):
            if re.fullmatch(tap.names, name):
                beneath = Layer(self.context, self._taps[index + 1 :])
                return partial(_tapped, tap, name, beneath)
        return (lambda: None) if name == CREATED else Functions.resolve(self.context.table, name)


def _tapped(tap, name, beneath, *arguments):
    return tap.handle(Call(name, arguments, beneath))


class Context:
    """The real context's state, and what taps remember about it."""

    def __init__(self, table):
        self.table = table
        self.real = Layer(self, ())
        self.notes = {}

    def floats(self, name, count=1):
        values = (ctypes.c_float * 16)()
        self.real.glGetFloatv(name, values)
        return np.array(values[:count])

    def number(self, name):
        return float(self.floats(name)[0])

    def is_on(self, name):
        return bool(self.real.glIsEnabled(name))

    @cached_property
    def api(self):
        version = self.real.glGetString("GL_VERSION")
        if version.startswith(b"OpenGL ES"):
            return "gles1" if re.match(rb"OpenGL ES(-CM)? 1", version) else "gles2"
        return "glcore" if b"Core" in version else "gl"

    @cached_property
    def largest(self):
        kind = "" if self.api == "glcore" else "ALIASED_"
        return float(self.floats(f"GL_{kind}POINT_SIZE_RANGE", 2)[1])

    @property
    def is_legacy(self):
        return self.api in ("gl", "gles1")

    @property
    def program(self):
        return 0 if self.api == "gles1" else int(self.number("GL_CURRENT_PROGRAM"))

    @property
    def is_sampled(self):
        has_samples = self.number("GL_SAMPLE_BUFFERS") == 1
        has_switch = self.notes.get("has multisample switch", self.api != "gles2")
        return has_samples and (not has_switch or self.is_on("GL_MULTISAMPLE"))

    @property
    def draws_sprites(self):
        return not self.is_legacy or self.is_on("GL_POINT_SPRITE")

    @property
    def draws_discs(self):
        return not self.draws_sprites and (self.is_sampled or self.is_on("GL_POINT_SMOOTH"))

    @property
    def draws_aliased(self):
        return not self.draws_sprites and not self.draws_discs


def memory(address, kind, *shape):
    """View the memory that a call points to."""
    size = int(np.prod(shape)) * np.dtype(kind).itemsize
    start = ctypes.cast(address, ctypes.c_void_p).value
    return np.frombuffer((ctypes.c_char * size).from_address(start), kind).reshape(shape)


def flattened(taps):
    return (taps,) if isinstance(taps, Tap) else tuple(t for one in taps for t in flattened(one))


@contextmanager
def injected(*taps):
    """Tap every context that is made meanwhile. Taps may be nested in tuples."""
    taps = flattened(taps)

    def resolve(table, name):
        if "tapped" not in vars(table):
            table.tapped = Layer(Context(table), taps)
            table.tapped.function(CREATED)()
        return table.tapped.function(name)

    with mock.patch.object(GL, "resolve", resolve):
        yield
