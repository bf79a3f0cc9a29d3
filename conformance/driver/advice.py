"""What to do about a way to a driver that does not work."""

from collections.abc import Iterable

from conformance.driver.options import DriverOptions

_TITLES = {"egl": "EGL", "glfw": "GLFW", "osmesa": "OSMesa"}


def explain_failures(failures: Iterable[tuple[str, str, str]], options: DriverOptions) -> str:
    lines = [f"  {_TITLES[kind]} {label}: {reason}" for kind, label, reason in failures]
    return "\n".join(["no OpenGL context could be made. Tried:", *lines])
