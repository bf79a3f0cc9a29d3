"""The ways in which machines are really broken, set up for one test."""

import shutil
import subprocess
from pathlib import Path

from tests.support import require

EGL_FILES = ("libEGL.so.1", "libEGL.so")
OSMESA_FILES = ("libOSMesa.so.8", "libOSMesa.so.6", "libOSMesa.so")


def without_libraries(folder, *names):
    """The environment in which these libraries do not load: the loader stops at an empty file."""
    for name in names:
        (folder / name).touch()
    return {"LD_LIBRARY_PATH": str(folder)}


def faulty_egl(folder):
    """The path of an EGL library that has the fault named by EGL_FAULT."""
    return _built(folder, "faulty_egl", "-lEGL")


def faulty_glx(folder):
    """The path of a libGL that has the faults named by GLX_FAULT."""
    return _built(folder, "faulty_glx", "-l:libGL.so.1")


def _built(folder, name, real):
    require(shutil.which("gcc"), "gcc")
    source, library = Path(__file__).with_name(f"{name}.c"), folder / "libfaulty.so"
    linking = ["-ldl", "-Wl,--no-as-needed", real]
    subprocess.run(["gcc", "-shared", "-fPIC", source, "-o", library, *linking], check=True)
    return str(library)
