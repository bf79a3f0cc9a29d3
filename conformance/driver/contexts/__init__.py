"""Offscreen contexts through EGL, GLFW, GLX, OSMesa and a browser. Runs in a worker."""

import importlib
from collections.abc import Callable, Iterator
from functools import partial

from conformance.driver.calls.entry_points import Unavailable
from conformance.driver.contexts.base import Context, Platform, Route
from conformance.driver.options import DriverOptions
from conformance.driver.picked_driver import Choice, is_software
from conformance.driver.vulkan import require_device_for_zink
from glpoint.errors import GlpointError

__all__ = ["Context", "Platform", "Unavailable", "open_platform"]

_KINDS = {
    "egl": ("EGL", "egl"),
    "glfw": ("GLFW", "window"),
    "glx": ("GLX", "glx"),
    "osmesa": ("OSMesa", "osmesa"),
}


def open_platform(options: DriverOptions) -> Platform:
    """The first way allowed by the options that gives a context of the requested driver."""
    if options.browser:
        from conformance.driver.contexts.browser import Browser

        return Browser(options)
    choice = Choice(options)
    failures: dict[str, str] = {}
    for kind in options.kinds:
        for label, connect in routes(kind, options):
            try:
                choice.check_stand_in(label, failures)
                platform, renderer = _connected(connect, options)
            except Unavailable as error:
                failures[label] = str(error)
                continue
            platform.route = label
            if is_software(renderer) and choice.allows_hardware and options.device is None:
                platform = _on_hardware(platform, options, failures) or platform
            ignored = choice.ignored(label) if is_software(renderer) else []
            platform.fallback = _fallback(platform, failures, ignored)
            return platform
    from conformance.driver.advice import explain_failures

    raise GlpointError(explain_failures(failures, options))


def _on_hardware(
    software: Platform, options: DriverOptions, failures: dict[str, str]
) -> Platform | None:
    for name, connect in software.hardware_routes():
        label = f"{_KINDS[software.name][0]} {name}"
        try:
            platform, renderer = _connected(connect, options)
        except Unavailable as error:
            failures[label] = str(error)
            continue
        if not is_software(renderer):
            platform.route = label
            return platform
        failures[label] = "its GPU's driver did not load"
    return None


def _fallback(platform: Platform, failures: dict[str, str], ignored: list[str]) -> str:
    clauses = []
    if failures:
        label, reason = next(iter(failures.items()))
        clauses.append(f"{label} failed ({reason}), so {platform.route} was used")
    if ignored:
        clauses.append(f"{ignored[0]} has no effect on the software driver of {platform.route}")
    if platform.stand_in:
        clauses.append(
            f"{platform.route} draws to a framebuffer object, since {platform.stand_in}, "
            "so no default framebuffer was judged"
        )
    return "; ".join(clauses) + "." * bool(clauses)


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
    return _connected(connect, options)[0]


def _connected(connect: Callable[[], Platform], options: DriverOptions) -> tuple[Platform, str]:
    require_device_for_zink()
    platform = connect()
    renderer = platform.renderer()
    try:
        options.check_renderer(renderer)
    except GlpointError as error:
        raise Unavailable(str(error)) from None
    Choice(options).check_renderer(renderer)
    return platform, renderer


def _refuse(error: Unavailable) -> Platform:
    raise error
