"""The way by which this worker reached its driver, for a reproducer to take again."""

import os
import sys
from pathlib import Path
from typing import NamedTuple

from conformance.driver.environment import steering_variables
from conformance.driver.session import Session, Sessions
from glpoint.errors import GlpointError

_LOADER_VARIABLES = ("LD_LIBRARY_PATH", "LD_PRELOAD")


class Way(NamedTuple):
    kind: str  # the name of its template in contexts/
    route: str
    stand_in: str  # why a framebuffer object has the default one's place, if it has
    in_window: bool
    variables: dict[str, str]  # that the program can set for itself
    loader_variables: dict[str, str]  # that must be set before it starts
    linked: list[str]  # arguments to the compiler
    libraries: list[str]  # of which the program loads the first that it can


def way_of(sessions: Sessions, session: Session) -> Way:
    platform, options = sessions.platform, sessions.options
    linked, libraries = ["-ldl"], []
    match platform.name:
        case "egl":
            linked = linking(options.egl_library) if options.egl_library else ["-lEGL"]
        case "glx":
            linked, libraries = ["-lX11", "-ldl"], [options.glx_library or "libGL.so.1"]
        case "osmesa":
            libraries = ["libOSMesa.so.8", "libOSMesa.so.6", "libOSMesa.so"]
        case "glfw":
            libraries = [sys.modules["glfw"]._glfw._name, "libglfw.so.3"]
        case other:
            raise GlpointError(f"a C program cannot make a context of the kind {other}")
    return Way(
        platform.name,
        platform.route,
        session.context.stand_in,
        getattr(session.context, "_destroy", "") == "XDestroyWindow",
        steering_variables(os.environ),
        {name: os.environ[name] for name in _LOADER_VARIABLES if os.environ.get(name)},
        linked,
        libraries,
    )


def linking(library: str) -> list[str]:
    return [library, f"-Wl,-rpath,{Path(library).parent}"]
