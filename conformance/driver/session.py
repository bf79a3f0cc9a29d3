"""The contexts of one worker: made when first needed, and kept while they can be trusted."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from conformance.driver.calls import fortran
from conformance.driver.calls.commands import Commands, ContextLost, DriverFault
from conformance.driver.calls.entry_points import GL, Unavailable
from conformance.driver.calls.queries import integer, read_limits
from conformance.driver.contexts import Context, open_platform
from conformance.driver.drawing.painter import Painter
from conformance.driver.drawing.targets import SAMPLES, room
from conformance.driver.options import DriverOptions
from glpoint.errors import GlpointError
from reference import features
from reference.api import WEBGL, Api
from reference.limits import Limits
from reference.raster import tiles
from reference.scenes.atlas import PAGE, Atlas
from reference.scenes.scene import Scene

_BEYOND_ANY_MAXIMUM = 16384.0
_SPARE = 48  # measured beyond what tiles will look at
_WIDE = 15
_KEPT_ASIDE = 2  # each takes 15 MB on llvmpipe, and more save no time


class Session:
    """A context, its limits, and a painter for it."""

    def __init__(self, context: Context, api: Api, commands: Callable[[GL], Commands]) -> None:
        self.context = context
        plain = Commands(context.gl)
        self.sampled = False
        extensions = () if api is Api.GLCORE else context.string("GL_EXTENSIONS").split()
        known = Limits(api.dialect, context.version(), frozenset(extensions), webgl=api in WEBGL)
        self.limits = read_limits(plain, known)
        self.room = room(plain, self.limits)
        if self.limits.has(features.MULTISAMPLE):
            self.sampled = integer(plain, "GL_SAMPLE_BUFFERS") == 1
        has_objects = self.limits.has(features.MULTISAMPLE_FRAMEBUFFERS)
        most_samples = integer(plain, "GL_MAX_SAMPLES") if has_objects else 0
        plain.take_error()
        self.gl = commands(context.gl)
        self.painter = Painter(self.gl, self.limits, most_samples)

    @property
    def strings(self) -> list[str]:
        return [self.context.string(f"GL_{name}") for name in ("VENDOR", "RENDERER", "VERSION")]

    def remark(self) -> str:
        """Say what a browser chooses to do with a point centred outside the viewport."""
        if not (self.limits.webgl and self.limits.point_range[1] >= _WIDE):
            return ""
        scene = Scene(_WIDE, [(-2.25, 20.5)], alone=64)
        (pixels,) = self.painter.paint(Atlas(scene, PAGE, 64, 1, 1))
        fate = "drawn in part" if pixels.any() else "dropped whole"
        return f"a wide point centred outside the viewport is {fate} (WebGL 1.0 §6.42 allows both)"


_Open = dict[tuple[Api, bool], Session]  # by API, and whether the surface has samples


class Sessions:
    """One session for each API, and another where multisampling needs its own surface."""

    def __init__(self, options: DriverOptions) -> None:
        self.options = options
        self.platform = open_platform(options)
        self.dispose: Callable[[Api, Context], None] = lambda api, context: context.close()
        self._commands: Callable[[GL], Commands] = Commands
        self._open: _Open = {}
        self._aside: dict[tuple[Api, Hashable], _Open] = {}  # the last used last
        self._unavailable: dict[tuple[Api, bool], str] = {}
        self._limits: dict[Api, Limits] = {}
        self._current: Session | None = None

    def limits(self, api: Api) -> Limits:
        if api not in self._limits:
            session = self.get(api)
            limits = session.limits
            if limits.aliased_range is None and api is Api.GL:
                limits = replace(limits, drawn_maximum=_drawn_maximum(session))
            self._limits[api] = limits
        return self._limits[api]

    def remark(self, api: Api) -> str:
        try:
            return self.get(api).remark()
        except DriverFault:  # which the cases will show
            self.discard(api)
            return ""

    def get(self, api: Api, sampled: bool = False) -> Session:
        """Return the session to draw with, current."""
        key = api, sampled and not self.limits(api).has(features.MULTISAMPLE_FRAMEBUFFERS)
        if key in self._unavailable:
            raise Unavailable(self._unavailable[key])
        if key not in self._open:
            for other in {other for other, _ in self._open} - {api}:  # cases come API by API
                self.discard(other)
            try:
                self._open[key] = self._create(*key)
            except Unavailable as error:
                self._unavailable[key] = str(error)
                raise
        session = self._open[key]
        if session is not self._current:
            session.context.make_current()
            self._current = session
        return session

    @contextmanager
    def apart(self, api: Api, commands: Callable[[GL], Commands] | None = None) -> Iterator[None]:
        """Work in new contexts for a while, perhaps through another kind of `Commands`."""
        kept = self._open, self._aside, self._commands
        self._open, self._aside, self._commands = {}, {}, commands or self._commands
        try:
            yield
        finally:
            self.discard(api)
            self._open, self._aside, self._commands = kept

    @contextmanager
    def aside(self, api: Api, name: Hashable) -> Iterator[None]:
        """Work for a while in other contexts, which the next call with this name may get again."""
        kept, self._open = self._open, self._aside.pop((api, name), {})
        try:
            yield
        finally:
            self._aside[api, name], self._open = self._open, kept
        for oldest in list(self._aside)[:-_KEPT_ASIDE]:
            self._close(oldest[0], self._aside.pop(oldest))

    def discard(self, api: Api) -> None:
        """Forget an API's contexts, whose state may no longer be what it should."""
        self._close(api, self._open)
        for key in [key for key in self._aside if key[0] is api]:
            self._close(api, self._aside.pop(key))

    def load_fortran(self, session: Session) -> None:
        if session.gl.fortran is None:
            session.gl.fortran = fortran.binding(self.options.fortran_library, session.context.gl)

    def _close(self, api: Api, sessions: _Open) -> None:
        self._current = None
        for sampled in (False, True):
            if session := sessions.pop((api, sampled), None):
                self.dispose(api, session.context)

    def _create(self, api: Api, sampled: bool) -> Session:
        self._current = None
        try:
            session = self._new(api, sampled)
        except ContextLost:  # before any case drew, so it is no case's fault
            try:
                session = self._new(api, sampled)
            except ContextLost as loss:
                raise GlpointError(f"no {api} context lasts: {loss}") from None
        if session.sampled != sampled:
            session.context.close()
            raise Unavailable(f"no surface {'with' if sampled else 'without'} sample buffers")
        self._current = session
        return session

    def _new(self, api: Api, sampled: bool) -> Session:
        return Session(self.platform.create(api, SAMPLES if sampled else 0), api, self._commands)


def _drawn_maximum(session: Session) -> float:
    """Measure the widest aliased point, moving it ever farther left until its edge shows."""

    def end(x: float) -> int:
        centres = np.array([(x, 2.25)])
        viewport = tiles.viewport_for(centres, PAGE, PAGE, session.room) if x < 0 else None
        scene = Scene(_BEYOND_ANY_MAXIMUM, centres, alone=PAGE, viewport=viewport)
        (pixels,) = session.painter.paint(Atlas(scene, PAGE, PAGE, 1, 1))
        return int(np.flatnonzero(pixels.any(axis=(0, 2))).max(initial=-1)) + 1

    farthest = max(tiles.reach(session.room) + _SPARE - PAGE, 0)
    for left in [*range(0, farthest, PAGE - 2), farthest]:
        # A point of width w at c ends at floor(c + w/2 + 1/2). Unmoved, these add up to w + 3.
        nearer, farther = end(1.25 - left), end(1.75 - left)
        if farther < PAGE:
            return float(max(nearer + farther + 2 * left - 3, 1))
    return _BEYOND_ANY_MAXIMUM
