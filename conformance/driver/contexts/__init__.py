"""Offscreen contexts through EGL, GLFW and OSMesa. Only a worker process may open them."""

import importlib
import sys
from collections.abc import Iterator

from conformance.driver.advice import explain_failures
from conformance.driver.contexts.base import SIZE, Context, Platform, Route
from conformance.driver.functions import Unavailable
from conformance.driver.options import DriverOptions
from conformance.errors import GlpointError

__all__ = ["SIZE", "Context", "Platform", "Unavailable", "open_platform"]

_MODULES = {"egl": "egl", "glfw": "window", "osmesa": "osmesa"}


def open_platform(options: DriverOptions) -> Platform:
    """The first way allowed by the options that gives a context of the requested driver."""
    failures: list[tuple[str, str, str]] = []
    for kind in _kinds(options):
        try:
            for label, connect in routes(kind, options):
                try:
                    platform = connect()
                    options.check_renderer(platform.renderer())
                except (Unavailable, GlpointError) as error:
                    failures.append((kind, label, str(error)))
                else:
                    return platform
        except Unavailable as error:
            failures.append((kind, "", str(error)))
    raise GlpointError(explain_failures(failures, options))


def routes(kind: str, options: DriverOptions) -> Iterator[Route]:
    """The ways to reach a driver through one kind of context, best first."""
    yield from importlib.import_module(f"{__name__}.{_MODULES[kind]}").routes(options)


def _kinds(options: DriverOptions) -> tuple[str, ...]:
    if options.context != "auto":
        return (options.context,)
    if options.needs_egl:
        return ("egl",)
    if sys.platform in ("darwin", "win32"):
        return ("glfw", "egl", "osmesa")  # an EGL there is some application's, not the system's
    return ("egl", "glfw", "osmesa")
