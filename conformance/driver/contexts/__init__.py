"""Offscreen contexts through EGL, GLFW and OSMesa. Only a worker process may open them."""

import importlib
from collections.abc import Callable, Iterator
from functools import partial

from conformance.driver.contexts.base import SIZE, Context, Platform, Route
from conformance.driver.functions import Unavailable
from conformance.driver.options import DriverOptions
from conformance.errors import GlpointError

__all__ = ["SIZE", "Context", "Platform", "Unavailable", "open_platform"]

_KINDS = {"egl": ("EGL", "egl"), "glfw": ("GLFW", "window"), "osmesa": ("OSMesa", "osmesa")}


def open_platform(options: DriverOptions) -> Platform:
    """The first way allowed by the options that gives a context of the requested driver."""
    failures = {}
    for kind in options.kinds:
        for label, connect in routes(kind, options):
            try:
                platform = verified(connect, options)
            except Unavailable as error:
                failures[label] = str(error)
            else:
                platform.route = label
                return platform
    from conformance.driver.advice import explain_failures

    raise GlpointError(explain_failures(failures, options))


def routes(kind: str, options: DriverOptions) -> Iterator[Route]:
    """The ways to reach a driver through one kind of context, best first."""
    title, module = _KINDS[kind]
    try:
        for label, connect in importlib.import_module(f"{__name__}.{module}").routes(options):
            yield f"{title} {label}".rstrip(), connect
    except Unavailable as error:
        yield title, partial(_refuse, error)


def verified(connect: Callable[[], Platform], options: DriverOptions) -> Platform:
    """Connect, and raise Unavailable unless that gives a context of the requested driver."""
    platform = connect()
    try:
        options.check_renderer(platform.renderer())
    except GlpointError as error:
        raise Unavailable(str(error)) from None
    return platform


def _refuse(error: Unavailable) -> Platform:
    raise error
